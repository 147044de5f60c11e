// Tests a plugin of any kind against what its interface promises.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "zmelt/plugin.hpp"

namespace zmelt::verify {

/// Fails the check that is under way, unless `holds`.
void require(bool holds, const std::string& otherwise);

class Checklist {
 public:
  /// The claim fails if `test` throws anything, and the message is then the reason.
  void check(const std::string& claim, const std::function<void()>& test);
  void skip(const std::string& claim, const std::string& reason);

  std::size_t failures() const { return failures_; }
  /// A line for each claim.
  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::size_t failures_ = 0;
};

struct Subject {
  Declaration declaration;
  /// As a pipeline would give them, with the key "plugin".
  Value settings;
  /// Makes a plugin from its kind, and its name or settings.
  std::function<std::shared_ptr<Plugin>(const std::string&, const Value&)> create;
  /// The names of those that a law may be tried with.
  std::vector<std::string> distributions;

  template <class Interface>
  std::shared_ptr<Interface> make() const {
    return std::static_pointer_cast<Interface>(create(Interface::kind, settings));
  }
};

/// Throws InputError if the plugin cannot be made from its settings.
void check_contract(const Subject& subject, Checklist& list);

}  // namespace zmelt::verify
