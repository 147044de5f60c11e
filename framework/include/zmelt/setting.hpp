// How a plugin declares its settings. Validation, `zmelt plugins NAME`, the JSON Schema and the
// reference page all come from this one declaration.
//
//   setting::number("cutoff_A", "Pairs further apart do not interact.").in("Å").above(0)
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "zmelt/value.hpp"

namespace zmelt {

/// One declared setting. It is required unless it has a default or is marked optional.
struct ZMELT_API Setting {
  enum class Type { number, integer, boolean, text, series, list, group, map, plugin, input };

  std::string name;
  Type type = Type::number;
  std::string help;
  std::string unit;
  Value default_value;
  bool required = true;
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();
  bool minimum_excluded = false;
  /// The texts allowed; empty allows any.
  std::vector<std::string> choices;
  /// A group's members, or the one element of a list or a map.
  std::vector<Setting> members;
  /// The kind of a plugin, or the product that an input must offer.
  std::string kind;
  /// The plugin meant by an object that has no "plugin" key.
  std::string implied_plugin;
  /// The member meant by a lone value that stands in place of a group.
  std::string shorthand;
  /// How many elements a list, or how many stages an input, may have.
  std::size_t fewest = 1;
  std::size_t most = 1000000;
  /// False for an advisory setting, which may change without making stored runs stale.
  bool decides_results = true;
  /// What runs stored before this setting existed were computed with. Null means its default.
  Value former_value;
  /// True for a setting that can be left out wherever there is only one choice. Stored runs are
  /// then stale only if they name another choice.
  bool compared_if_given = false;

  Setting in(std::string unit_name) const;
  Setting by_default(Value value) const;
  Setting optional() const;
  Setting above(double bound) const;
  Setting at_least(double bound) const;
  Setting at_most(double bound) const;
  Setting sized(std::size_t at_fewest, std::size_t at_most) const;
  Setting advisory() const;
  Setting formerly(Value value) const;
  Setting implied_if_unique() const;
  Setting implying(std::string plugin_name) const;
  Setting short_for(std::string member_name) const;
};

namespace setting {

ZMELT_API Setting number(std::string name, std::string help);
ZMELT_API Setting integer(std::string name, std::string help);
ZMELT_API Setting boolean(std::string name, std::string help);
ZMELT_API Setting text(std::string name, std::string help);
ZMELT_API Setting choice(std::string name, std::string help, std::vector<std::string> choices);
/// Distinct numbers: one, an array, or {"from", "to", "count"}. Read with Settings::numbers.
ZMELT_API Setting series(std::string name, std::string help);
/// An array of `element`, whose name and help it takes. A lone element is a list of one.
ZMELT_API Setting list(Setting element);
ZMELT_API Setting group(std::string name, std::string help, std::vector<Setting> members);
/// An object whose keys the user chooses and whose values are each an `element`.
ZMELT_API Setting map(Setting element);
/// A collaborator of one kind: its name, or an object with "plugin" and its own settings.
ZMELT_API Setting plugin(std::string name, std::string help, std::string kind);
/// The stage setting "input": one or more earlier stages that offer `product`. If that is empty,
/// any stage will do.
ZMELT_API Setting input(std::string product, std::string help);

}  // namespace setting
}  // namespace zmelt
