// Which potentials and elements a `zmelt melt` command asks for.
#pragma once

#include "cli/commands.hpp"

namespace zmelt::cli {

bool asks_for_all_elements(const MeltRequest& request);

/// Each file is for those of the elements that it has. A file that has none of them, and an element
/// that no file has, each get a case too, which will fail with that cause. Throws InputError for
/// options that suit no case.
std::vector<MeltArguments> cases_of(const MeltRequest& request);

}  // namespace zmelt::cli
