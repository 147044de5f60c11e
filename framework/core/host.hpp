// What Settings needs from the runtime. It is private to the framework, so it can change freely.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "zmelt/plugin.hpp"

namespace zmelt {

/// What a plugin chose for a setting, and what an earlier release would have chosen.
struct Choice {
  Value value;
  Value former;
};

class ZMELT_API Host {
 public:
  virtual ~Host();

  /// The pipeline's name in messages.
  virtual const std::string& origin() const = 0;
  /// The folder that relative paths start from.
  virtual const std::string& folder() const = 0;
  virtual std::shared_ptr<Plugin> create(std::string_view kind, const Settings& settings) = 0;
  /// Notes that the setting at `pointer` stands for the contents of the file at `path`.
  virtual void depend_on(const std::string& pointer, const std::string& path) = 0;
  virtual void note_choice(const std::string& pointer, Choice choice) = 0;
  virtual void warn(std::string sentence) = 0;

 protected:
  static void set_name(Plugin& plugin, std::string name) { plugin.name_ = std::move(name); }
};

}  // namespace zmelt
