// The symbols of the chemical elements.
#pragma once

#include <string>
#include <string_view>

namespace zmelt::crystal {

/// Letter case does not count. 0 if `symbol` is no element's.
int atomic_number_of(std::string_view symbol);
/// Empty if there is no such element.
std::string symbol_of(int atomic_number);

}  // namespace zmelt::crystal
