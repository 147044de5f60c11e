// Tells a table's header from its titles, and fits it to the rows.
#pragma once

#include <span>
#include <string_view>

#include "text/table_layout.hpp"

namespace zmelt::text {

using Lines = std::span<const std::string_view>;

/// The header is the line with the most known names; of equals, the one nearest the numbers. If
/// there is one, this fills in the layout's header, delimiter, columns and leading lines.
void find_header(Lines lines, const NameTest& is_name, TableLayout& layout);

}  // namespace zmelt::text
