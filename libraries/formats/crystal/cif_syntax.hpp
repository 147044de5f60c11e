// The tags and values of a CIF, as gemmi parses them. Clang cannot compile gemmi 0.5's parser as
// C++20, so this part is C++17.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace zmelt::crystal {

/// The values of one tag, without their quotes. A value that is "?" or "." is empty.
struct CifColumn {
  std::string tag;
  std::size_t line = 0;
  std::vector<std::string> values;

  std::string_view at(std::size_t row) const;
};
/// By tag, in lower case and with "_" for the "." of newer dictionaries.
using CifBlock = std::map<std::string, CifColumn>;

/// Throws std::runtime_error, whose message starts with the line.
std::vector<CifBlock> parse_cif(const std::string& contents);

}  // namespace zmelt::crystal
