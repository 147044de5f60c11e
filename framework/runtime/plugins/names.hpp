// Matching what a user typed to the names that exist.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace zmelt::runtime {

inline constexpr std::string_view own_plugin_advice =
    "For a plugin of your own, name its folder with --plugin-path.";

/// Letter case never tells two names apart.
bool same_name(std::string_view a, std::string_view b);

/// `did you mean "x"?` if one of `known` is near, or else a list of them all.
std::string suggest(std::string_view typed, const std::vector<std::string>& known);

}  // namespace zmelt::runtime
