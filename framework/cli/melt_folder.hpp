// The output folder of `zmelt melt`, if the user names none.
#pragma once

#include <filesystem>

#include "cli/melt_system.hpp"

namespace zmelt::cli {

/// The one that holds this potential's results, or else a free one: for Si.sw, the first of
/// results/Si, results/Si.sw, results/Si.sw-2 and so on, each with the system's suffix.
std::filesystem::path melt_folder(const MeltSystem& system);

}  // namespace zmelt::cli
