#include <cmath>
#include <numeric>

#include "support/argon.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// 108 atoms: a run costs a hundredth of a second.
std::string small_campaign(const std::string& settings) {
  return argon_pipeline(3, R"({"name": "melts", "plugin": "ensemble", )" + settings + "}", 6.3);
}

Table runs_of(const std::string& pipeline, const std::vector<std::string>& arguments = {}) {
  const Scratch scratch;
  const Outcome outcome = scratch.run(pipeline, arguments);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return read_csv(scratch.path("out/melts/runs.csv"));
}

std::vector<double> melted_at(const Table& runs, double temperature_K, const std::string& column) {
  std::vector<double> values;
  for (std::size_t row = 0; row < runs.rows(); ++row) {
    if (runs.column("initial_temperature_K").numbers[row] == temperature_K &&
        runs.column("melted").numbers[row] == 1) {
      values.push_back(runs.column(column).numbers[row]);
    }
  }
  return values;
}

double average(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The two-sample Kolmogorov-Smirnov statistic, scaled so that 1.628 is p = 0.01.
double kolmogorov_smirnov(const std::vector<double>& a, const std::vector<double>& b) {
  const auto fraction = [](const std::vector<double>& values, double limit) {
    return static_cast<double>(
               std::ranges::count_if(values, [&](double x) { return x <= limit; })) /
           static_cast<double>(values.size());
  };
  double largest = 0;
  for (const std::vector<double>* sample : {&a, &b}) {
    for (const double limit : *sample) {
      largest = std::max(largest, std::abs(fraction(a, limit) - fraction(b, limit)));
    }
  }
  return largest / std::sqrt(1 / static_cast<double>(a.size()) + 1 / static_cast<double>(b.size()));
}

void check_against_lammps(const Table& ours, const std::string& reference, double temperature_K) {
  const Table theirs = read_csv(source_path(reference));
  const auto both = [&](const std::string& column) {
    return std::pair(melted_at(ours, temperature_K, column),
                     melted_at(theirs, temperature_K, column));
  };
  CHECK(kolmogorov_smirnov(both("waiting_time_ps").first, both("waiting_time_ps").second) < 1.628);
  for (const auto& [column, margin] : {std::pair("liquid_temperature_K", 15.0),
                                       {"liquid_pressure_GPa", 0.1},
                                       {"energy_eV", 0.01}}) {
    CHECK(average(both(column).first) == Approx(average(both(column).second)).margin(margin));
  }
}

TEST_CASE("200 runs of argon at 13300 K agree with LAMMPS's", "[long]") {
  check_against_lammps(runs_of(argon_pipeline(5, R"({"name": "melts", "plugin": "ensemble",
      "initial_temperatures_K": 13300, "runs": 200, "window_ps": 12})")),
                       "tests/data/lammps-runs.csv", 13300);
}

TEST_CASE("So do 100 runs whose far forces act every tenth step", "[long]") {
  check_against_lammps(
      runs_of(argon_pipeline(5, R"({"name": "melts", "plugin": "ensemble",
      "initial_temperatures_K": 13300, "runs": 100, "window_ps": 12})"),
              {"--set", R"(/system/far_forces={"beyond_A": 5, "every_steps": 10})"}),
      "tests/data/lammps-runs.csv", 13300);
}

TEST_CASE("100 runs of copper at 4400 K agree with LAMMPS's", "[long][lammps-data]") {
  check_against_lammps(runs_of(R"({"system": {
      "lattice": {"type": "fcc", "constant_A": 3.7, "cells": [5, 5, 5]},
      "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"},
      "integrator": {"plugin": "velocity-verlet", "timestep_fs": 2}},
      "stages": [{"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 4400,
                  "runs": 100, "window_ps": 10}]})"),
                       "tests/data/copper/lammps-runs.csv", 4400);
}

TEST_CASE("A run's result depends on neither the thread count nor the other runs") {
  const std::string pipeline =
      small_campaign(R"("initial_temperatures_K": [14500, 14000], "runs": 4, "window_ps": 5)");
  const std::string all = runs_of(pipeline, {"--threads", "1"}).csv();
  CHECK(runs_of(pipeline, {"--threads", "3"}).csv() == all);
  const std::string alone = runs_of(pipeline, {"--set", "/stages/0/initial_temperatures_K=14500",
                                               "--set", "/stages/0/runs=2"})
                                .csv();
  CHECK_THAT(all, Contains(alone.substr(alone.find('\n'))));
  CHECK(runs_of(pipeline, {"--set", "/seed=2"}).csv() != all);
}

TEST_CASE("A cold run is censored, and one that melts at once has no solid temperature") {
  const Table runs = runs_of(
      small_campaign(R"("initial_temperatures_K": [50, 6000, 40000], "runs": 1, "window_ps": 2)"));
  CHECK(runs.column("melted").numbers == std::vector<double>{0, 0, 1});
  CHECK(runs.column("window_ps").numbers == std::vector<double>{2, 2, 2});
  // Equipartition: a harmonic crystal keeps half of its initial temperature.
  CHECK(runs.column("solid_temperature_K").numbers[0] == Approx(25).epsilon(0.02));
  CHECK(std::isnan(runs.column("waiting_time_ps").numbers[1]));
  CHECK(std::isnan(runs.column("solid_temperature_K").numbers[2]));
  CHECK(runs.column("waiting_time_ps").numbers[2] < 0.3);
  CHECK(runs.column("liquid_temperature_K").numbers[2] > 15000);
}

TEST_CASE("A melt just before the window ends is kept, and one just after is not") {
  const std::string pipeline =
      small_campaign(R"("initial_temperatures_K": 13800, "runs": 12, "window_ps": 20)");
  const Table whole = runs_of(pipeline);
  const std::vector<double>& times_ps = whole.column("waiting_time_ps").numbers;
  const auto late = std::ranges::find_if(times_ps, [](double time) { return time > 2; });
  REQUIRE(late != times_ps.end());
  const auto row = static_cast<std::size_t>(late - times_ps.begin());
  const auto with_window = [&](double window_ps) {
    return runs_of(pipeline, {"--set", fmt::format("/stages/0/window_ps={}", window_ps)});
  };
  CHECK(with_window(*late + 0.05).column("waiting_time_ps").numbers[row] ==
        Approx(*late).margin(0.05));
  CHECK(with_window(*late - 0.3).column("melted").numbers[row] == 0);
}

TEST_CASE("A run that blows up fails with the cause, and gives no waiting time") {
  const std::string timestep_fs = GENERATE("8", "50");
  const Scratch scratch;
  const Outcome outcome =
      scratch.run(small_campaign(R"("initial_temperatures_K": 13000, "runs": 2, "window_ps": 5)"),
                  {"--set", "/system/integrator/timestep_fs=" + timestep_fs});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("blew up") && Contains(timestep_fs + " fs"));
  CHECK_FALSE(std::filesystem::exists(scratch.path("out/melts/runs.csv")));
}

TEST_CASE("Overlapping atoms are refused by number") {
  const Scratch scratch;
  scratch.write("cell.xyz",
                "5\nLattice=\"6 0 0 0 6 0 0 0 6\"\n"
                "Ar 0 0 0\nAr 3 0 0\nAr 0 3 0\nAr 0 0 3\nAr 5.99 0 0\n");
  const Outcome outcome = scratch.run(R"({"system": {"structure": "cell.xyz", "mass_amu": 40,
      "potential": {"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 3.4, "cutoff_A": 8},
      "integrator": {"plugin": "beeman", "timestep_fs": 1}},
      "stages": [{"plugin": "trajectory", "steps": 1}]})");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/system/structure: atoms 1 and 5 overlap"));
}

TEST_CASE("A run that melts and settles within a long ring-down goes on until it can be judged") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(argon_pipeline(3, R"({"plugin": "ensemble", "runs": 2,
      "initial_temperatures_K": 30000, "window_ps": 10, "detector": {"plugin": "step", "ring_down_ps": 3}})",
                                                     6.3));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const Table runs = read_csv(scratch.path("out/ensemble/runs.csv"));
  CHECK(runs.column("waiting_time_ps").numbers.at(0) < 0.5);
  CHECK(runs.column("liquid_temperature_K").numbers.at(0) > 10000);
}

}  // namespace
}  // namespace zmelt::test
