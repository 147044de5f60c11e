// Everything that decides a run's result besides its key, so that stored runs are never mixed with
// runs of something else.
#pragma once

#include <map>
#include <string>

#include "zmelt/plugin.hpp"

namespace zmelt::runtime {

/// A system's settings without the advisory ones, and with each file's checksum for its name.
/// `files` holds paths by the JSON pointer of their settings.
Value system_physics(const Settings& system, const Declaration& declaration,
                     const std::map<std::string, std::string>& files);

/// The checksum of each file that these settings name, by its pointer from them.
Value::Object checksums_under(const Settings& settings,
                              const std::map<std::string, std::string>& files);

/// One indented line for each value that differs; empty if none does.
std::string describe_differences(const Value& stored, const Value& wanted);

}  // namespace zmelt::runtime
