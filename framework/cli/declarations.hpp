// Declarations in words, for the commands that show them.
#pragma once

#include <string>
#include <vector>

#include "runtime/plugins/catalog.hpp"

namespace zmelt::cli {

std::string type_name(const Setting& setting);
/// The setting itself, or the element of a list or a map.
const Setting& innermost(const Setting& setting);
/// Its type, unit, range and default: "number in Å; above 0; required".
std::string facts_of(const Setting& setting);

/// An empty name means all. Throws InputError if none has the name.
std::vector<runtime::CatalogEntry> entries_named(std::vector<runtime::CatalogEntry> entries,
                                                 const std::string& name);

}  // namespace zmelt::cli
