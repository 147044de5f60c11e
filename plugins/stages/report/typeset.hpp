// The field's symbols, which stages spell in ASCII for the terminal's sake.
#pragma once

#include <string>
#include <string_view>

#include "zmelt/figure.hpp"

namespace zmelt::report {

/// Whole words such as T0, T_m and 1/ps become T₀, Tₘ and ps⁻¹. The result is still plain text.
std::string typeset(std::string_view text);
/// Its titles and labels.
void typeset(Figure& figure);
/// As `html`, with the symbols typeset.
std::string prose_html(std::string_view text);

}  // namespace zmelt::report
