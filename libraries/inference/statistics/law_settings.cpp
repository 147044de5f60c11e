#include "statistics/law_settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace zmelt::statistics {

std::vector<Parameter> checked_parameters(const Law& law, const Distribution& distribution,
                                          const Settings& stage) {
  if (const auto objection = law.objection(distribution)) {
    stage.fail("distribution", fmt::format("the law \"{}\" cannot be used with \"{}\": {}",
                                           law.name(), distribution.name(), *objection));
  }
  std::vector<Parameter> parameters = law.parameters(distribution);
  if (stage.has("parameters")) {
    std::vector<std::string> names(parameters.size());
    std::ranges::transform(parameters, names.begin(), &Parameter::name);
    const Settings given = stage.group("parameters");
    for (const auto& [name, entry] : given.value().object()) {
      if (std::ranges::count(names, name) == 0) {
        given.fail(name, fmt::format("the law \"{}\" has no such parameter; it has {}", law.name(),
                                     fmt::join(names, ", ")));
      }
    }
  }
  return parameters;
}

double value_within(const Parameter& parameter, const Settings& settings, std::string_view key) {
  const double value = settings.number(key);
  if (!parameter.contains(value)) {
    settings.fail(key, fmt::format("{:g} is out of range; {} must lie between {:g} and {:g}", value,
                                   parameter.name, parameter.lower, parameter.upper));
  }
  return value;
}

}  // namespace zmelt::statistics
