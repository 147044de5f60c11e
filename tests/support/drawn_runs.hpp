// What the tests of the statistics share.
#pragma once

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "random/random_stream.hpp"
#include "special/functions.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {

inline std::string fixture(const std::string& name) {
  return source_path("tests/data/statistics/" + name);
}

/// Imports `files` (JSON) as the stage "runs", and goes on with `stages`.
inline std::string analysis_of(const std::string& files, const std::string& stages) {
  return R"({"format": 1, "seed": 1, "stages": [{"name": "runs", "plugin": "import", "files": )" +
         files + "}, " + stages + "]}";
}

/// Runs `stages` on a table, and keeps what they said and wrote.
struct Analysis {
  Analysis(const std::string& csv, const std::string& stages,
           const std::vector<std::string>& arguments = {}) {
    scratch.write("runs.csv", csv);
    outcome = scratch.run(analysis_of(R"("runs.csv")", stages), arguments);
  }
  Value summary(const std::string& stage) const {
    return read_json(output(stage + "/summary.json"));
  }
  Table table(const std::string& name) const { return read_csv(output(name + ".csv")); }
  std::string output(const std::string& relative) const {
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return scratch.path("out/" + relative);
  }

  Scratch scratch;
  Outcome outcome;
};

inline const std::array<std::string, 2> samplers = {"metropolis-hastings",
                                                    "differential-evolution"};
inline const std::string short_header = "initial_temperature_K,melted,waiting_time_ps,window_ps\n";
/// Three melts in 14 ps of exposure at 100 K, and four in 3 ps at 200 K.
inline const std::string two_temperatures = short_header +
                                            "100,1,1,6\n100,1,2,6\n100,1,5,6\n100,0,,6\n"
                                            "200,1,0.2,6\n200,1,0.3,6\n200,1,1,6\n200,1,1.5,6\n";

/// A row under `short_header`, for a run that would melt at this time.
inline std::string row_of(double temperature_K, double time_ps, double window_ps) {
  return fmt::format("{},{},{}\n", temperature_K,
                     time_ps <= window_ps ? fmt::format("1,{}", time_ps) : "0,", window_ps);
}

inline std::string small_campaign() { return read_file(fixture("small-campaign.csv")); }

inline std::string quoted_path(const std::string& path) { return '"' + path + '"'; }

inline constexpr std::array<const char*, 7> law_names = {"t_star", "gamma", "theta0", "eta",
                                                         "zeta",   "alpha", "beta"};

/// Table 1 of the paper, with all temperatures multiplied by `factor`.
inline std::array<double, 7> paper_values(double factor = 1) {
  return {6550.02 * factor,   1.8487, 2667.51, 40.48 * factor, 231.75 * factor,
          1.8198e-3 / factor, 11.5446};
}

/// The shape and the scale, written as in the paper and apart from the plugin.
inline std::pair<double, double> paper_gamma(double temperature_K) {
  const auto [t_star, gamma, theta0, eta, zeta, alpha, beta] = paper_values();
  const double x = temperature_K - 6200;
  const double r = alpha / (gamma * std::pow(t_star - 6200, gamma - 1));
  const double c = alpha * t_star - beta - r * std::pow(t_star - 6200, gamma);
  const double a =
      temperature_K > t_star ? alpha * temperature_K - beta : c + r * std::pow(x, gamma);
  const double scale = theta0 * std::exp(-x / eta + std::pow(x / zeta, 2));
  return {1 / (scale * a * a), scale};
}

/// A runs table drawn from the paper's law, at its 24 temperatures times `factor`.
inline std::string paper_campaign(int runs, double factor) {
  numerics::RandomStream random(1, 0);
  std::string csv =
      "initial_temperature_K,run,melted,waiting_time_ps,window_ps,solid_temperature_K\n";
  for (int run = 0; run < runs; ++run) {
    const double initial_K = 12075 + (13300.0 - 12075) * (run % 24) / 23;
    const double solid_K = 0.40535 * initial_K + 1324.034;
    const auto [shape, scale] = paper_gamma(solid_K);
    const double time_ps = scale * random.gamma(shape);
    csv += fmt::format("{},{},{},50,{}\n", initial_K * factor, run / 24,
                       time_ps <= 50 ? fmt::format("1,{}", time_ps) : "0,", solid_K * factor);
  }
  return csv;
}

}  // namespace zmelt::test
