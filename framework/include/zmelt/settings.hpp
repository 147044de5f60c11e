// The settings that a pipeline gave one plugin: checked against its declaration, with the defaults
// filled in.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt {

class Plugin;
class Host;

/// Cheap to copy and safe to keep. Reading a setting that is absent throws Error: ask `has` first
/// for an optional one.
class ZMELT_API Settings {
 public:
  Settings(Value value, std::string pointer, std::shared_ptr<Host> host);

  bool has(std::string_view key) const;
  double number(std::string_view key) const;
  std::int64_t integer(std::string_view key) const;
  bool boolean(std::string_view key) const;
  const std::string& text(std::string_view key) const;
  std::vector<double> numbers(std::string_view key) const;
  std::vector<std::string> texts(std::string_view key) const;
  /// A group, a map, or a collaborator's settings.
  Settings group(std::string_view key) const;
  /// The elements of a list of groups or of plugins.
  std::vector<Settings> groups(std::string_view key) const;
  /// Everything, in declared order; a map's members are in the user's order.
  const Value& value() const { return *value_; }

  /// A path from the pipeline, made relative to the pipeline's folder.
  std::string path(std::string_view relative) const;
  /// The existing file that a text setting names. A bare name is also looked for in `folders`.
  /// The file's contents become part of the physics that stored runs are checked against.
  std::string file(std::string_view key, const std::vector<std::string>& folders = {}) const;
  /// Makes the contents of the file at `path` part of that physics, for a `name` that is only one
  /// word of a setting.
  void depend_on(std::string_view name, const std::string& path) const;
  /// For a system's optional setting whose default is worked out by a rule that has changed: makes
  /// `value` part of that physics. Stored runs that lack the setting were made with `former`.
  void note_choice(std::string_view key, Value value, Value former) const;

  /// The collaborator that a plugin setting names.
  template <class Interface>
  std::shared_ptr<Interface> create(std::string_view key) const {
    return group(key).create<Interface>();
  }
  /// The plugin that these settings themselves describe.
  template <class Interface>
  std::shared_ptr<Interface> create() const {
    return std::static_pointer_cast<Interface>(create_kind(Interface::kind));
  }

  /// Throws InputError with the file and the place of `key`; an empty key means this object.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;
  /// Where these settings stand in the pipeline, as a JSON pointer.
  const std::string& pointer() const { return pointer_; }
  /// For a plugin's constructor: every stage that uses the plugin gives this warning.
  void warn(std::string sentence) const;

 private:
  std::shared_ptr<Plugin> create_kind(std::string_view kind) const;

  std::shared_ptr<const Value> value_;
  std::string pointer_;
  std::shared_ptr<Host> host_;
};

}  // namespace zmelt
