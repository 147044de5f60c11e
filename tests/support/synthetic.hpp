// Pipelines on the synthetic system, whose runs cost next to nothing.
#pragma once

#include <string>
#include <vector>

#include "support/support.hpp"

namespace zmelt::test {

/// `ensemble` is the settings of the stage "melts". `more_stages` and `system` each start with a
/// comma.
inline std::string synthetic_pipeline(const std::string& ensemble,
                                      const std::string& more_stages = "",
                                      const std::string& system = "") {
  return R"({"system": {"plugin": "synthetic")" + system +
         R"(}, "stages": [{"name": "melts", "plugin": "ensemble", )" + ensemble + "}" +
         more_stages + "]}";
}

inline std::vector<std::string> with_synthetic(std::vector<std::string> arguments = {}) {
  arguments.insert(arguments.end(), {"--plugin-path", test_plugin_folder("synthetic")});
  return arguments;
}

}  // namespace zmelt::test
