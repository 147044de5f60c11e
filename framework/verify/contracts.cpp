#include <fmt/format.h>

#include <cmath>
#include <map>

#include "random/random_stream.hpp"
#include "verify/checks.hpp"

namespace zmelt::verify {

void require(bool holds, const std::string& otherwise) {
  if (!holds) {
    throw Error(otherwise);
  }
}

void require_close(const std::string& what, double found, double expected, double allowed) {
  require(found == expected || std::abs(found - expected) <= allowed,
          fmt::format("{} is {:.7g}, but should be {:.7g}", what, found, expected));
}

void require_within(const std::string& what, const std::vector<Parameter>& parameters,
                    ParameterValues values) {
  require(values.size() == parameters.size(), fmt::format("{} has {} values for {} parameters",
                                                          what, values.size(), parameters.size()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Parameter& parameter = parameters[i];
    require(parameter.contains(values[i]),
            fmt::format("{} has {} = {:g}, which is not between {:g} and {:g}", what,
                        parameter.name, values[i], parameter.lower, parameter.upper));
  }
}

double integrate(const std::function<double(double)>& function, double from, double to) {
  constexpr int points = 2000;
  const double width = (to - from) / points;
  double sum = 0;
  for (int i = 0; i < points; ++i) {
    sum += function(from + (i + 0.5) * width);
  }
  return sum * width;
}

std::vector<Run> sample_campaign() {
  constexpr double window_ps = 50;
  constexpr double shape = 1.7;
  numerics::RandomStream random(1, 0);
  std::vector<Run> runs;
  for (int level = 0; level < 9; ++level) {
    const double initial_K = 12350 + 120 * level;
    const double solid_K = 0.4 * initial_K + 1400;
    const double mean_ps = std::pow(7e-4 * (initial_K - 12250), -2);
    for (int index = 0; index < 60; ++index) {
      Run run{initial_K, index, false, missing, window_ps, solid_K + 10 * random.normal()};
      run.energy_eV = 320 + 0.065 * initial_K;
      run.solid_pressure_GPa = 0.002 * initial_K + 41 + 0.05 * random.normal();
      if (const double time_ps = mean_ps * random.gamma(shape) / shape; time_ps < window_ps) {
        run.melted = true;
        run.waiting_time_ps = time_ps;
        run.liquid_temperature_K = solid_K - 900 + 10 * random.normal();
        run.liquid_pressure_GPa = run.solid_pressure_GPa + 4;
      }
      runs.push_back(run);
    }
  }
  return runs;
}

void Checklist::check(const std::string& claim, const std::function<void()>& test) {
  std::string reason = "an exception of unknown type";
  try {
    test();
    text_ += fmt::format("  ok       {}\n", claim);
    return;
  } catch (const std::exception& error) {
    reason = error.what();
  } catch (...) {
    // A plugin may throw anything, and the reason above then stands.
  }
  text_ += fmt::format("  FAILED   {}: {}\n", claim, reason);
  ++failures_;
}

void Checklist::skip(const std::string& claim, const std::string& reason) {
  text_ += fmt::format("  skipped  {}: {}\n", claim, reason);
}

void check_contract(const Subject& subject, Checklist& list) {
  const std::map<std::string, void (*)(const Subject&, Checklist&)> checks = {
      {"potential", check_potential},
      {"integrator", check_integrator},
      {"system", check_system},
      {"detector", check_detector},
      {"law", check_law},
      {"distribution", check_distribution},
      {"sampler", check_sampler},
      {"stage", check_stage}};
  const auto found = checks.find(subject.declaration.kind);
  if (found == checks.end()) {
    list.skip("it keeps its contract", "this kind is not one of zmelt's");
    return;
  }
  found->second(subject, list);
}

}  // namespace zmelt::verify
