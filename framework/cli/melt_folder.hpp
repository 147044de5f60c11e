// The output folder of `zmelt melt`, if the user names none.
#pragma once

#include <filesystem>

#include "cli/melt_system.hpp"

namespace zmelt::cli {

/// The one that holds this potential's results, or else a free one: for Si.sw, the first of
/// Si, Si.sw, Si.sw-2 and so on in the parent, each with the system's suffix.
std::filesystem::path melt_folder(const MeltSystem& system, const std::filesystem::path& parent);

}  // namespace zmelt::cli
