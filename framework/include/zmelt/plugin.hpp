// The entry point of a plugin library.
//
//   ZMELT_PLUGIN(registry) {
//     registry.add<Morse>("morse", "The Morse pair potential.", {setting::number(...), ...});
//   }
#pragma once

#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "zmelt/setting.hpp"
#include "zmelt/settings.hpp"

namespace zmelt {

/// Changes whenever a built plugin would no longer fit. The runtime reads it before anything else.
inline constexpr int plugin_abi_version = 5;

/// The base of every interface. An instance is made on the main thread while the pipeline is
/// checked; its constructor refuses bad settings with Settings::fail. After that, const members
/// may be called from many threads at once.
class ZMELT_API Plugin {
 public:
  Plugin() = default;
  Plugin(const Plugin&) = delete;
  Plugin& operator=(const Plugin&) = delete;
  virtual ~Plugin();

  /// The registered name. It is set once the constructor has returned.
  const std::string& name() const { return name_; }

 private:
  friend class Host;
  std::string name_;
};

struct Declaration {
  std::string kind;
  std::string name;
  std::string help;
  std::vector<Setting> settings;
  std::shared_ptr<Plugin> (*create)(const Settings&) = nullptr;
  /// Stages only: what a later stage can take as its input, such as "runs" or "posterior".
  std::string product;
  /// Stages only: whether the pipeline must have a `system`.
  bool needs_system = false;
};

/// Collects what one library offers.
class Registry {
 public:
  /// `Type` derives from one interface and is constructed from `const Settings&` or from nothing.
  /// The reference is good until the next call.
  template <class Type>
  Declaration& add(std::string name, std::string help, std::vector<Setting> settings = {}) {
    Declaration& declaration = declarations_.emplace_back();
    declaration.kind = Type::kind;
    declaration.name = std::move(name);
    declaration.help = std::move(help);
    declaration.settings = std::move(settings);
    declaration.create = []([[maybe_unused]] const Settings& given) -> std::shared_ptr<Plugin> {
      if constexpr (std::is_constructible_v<Type, const Settings&>) {
        return std::make_shared<Type>(given);
      } else {
        return std::make_shared<Type>();
      }
    };
    return declaration;
  }

  const std::vector<Declaration>& declarations() const { return declarations_; }

 private:
  std::vector<Declaration> declarations_;
};

}  // namespace zmelt

/// Opens the function that registers a library's plugins. Write it once, outside any namespace.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a parameter's name
#define ZMELT_PLUGIN(registry)                                                  \
  extern "C" ZMELT_API const int zmelt_abi_version = zmelt::plugin_abi_version; \
  extern "C" ZMELT_API void zmelt_register(zmelt::Registry& registry)
// NOLINTEND(bugprone-macro-parentheses)
