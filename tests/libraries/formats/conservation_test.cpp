// Traces of 500 atoms whose energy does what a thermostat, a new run or an integrator does to it.
#include <functional>
#include <random>

#include "support/traces.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

constexpr double kinetic_eV_per_K = 1.5 * 500 * 8.617333e-5;

struct State {
  double level_K = 1000;
  /// As a share of the kinetic energy at 1000 K.
  double energy = 0;
  bool has_thermostat = false;
};

/// 1,000 rows, 0.02 ps apart. `columns` chooses how much the file says of the kinetic energy.
std::string trace_of(const std::function<State(double)>& state_at, int columns, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::string text =
      std::array{"time_ps,T,etot_eV,ekin_eV\n", "time_ps,T,etot_eV,other\n", "time_ps,T,pe,ke\n"}
          .at(static_cast<std::size_t>(columns));
  for (int row = 1; row <= 1000; ++row) {
    const State state = state_at(0.02 * row);
    const double swing_K = 0.026 * state.level_K * normal(random);
    const double exchanged_K =
        state.has_thermostat ? swing_K + 26 * normal(random) : 0.03 * swing_K;
    const double total = -1500 + kinetic_eV_per_K * (1000 * state.energy + exchanged_K);
    const double kinetic = kinetic_eV_per_K * (state.level_K + swing_K);
    text += fmt::format("{:.2f},{},{},{}\n", 0.02 * row, state.level_K + swing_K,
                        columns == 2 ? total - kinetic : total, kinetic);
  }
  return text;
}

TEST_CASE("The total energy decides which rows are a run") {
  const int columns = GENERATE(0, 1, 2);
  const unsigned seed = GENERATE(range(1U, 6U));
  CAPTURE(columns, seed);
  const auto imported = [&](const std::function<State(double)>& state_at) {
    return import_trace(trace_of(state_at, columns, seed));
  };
  const auto melting_at = [](double melt_ps, double at_ps) {
    return at_ps < melt_ps ? 1000.0 : 850.0;
  };

  SECTION("a melt at constant energy, with one stray row") {
    const Imported found = imported([&](double t) {
      return State{melting_at(12, t), std::abs(t - 5) < 0.01 ? 0.5 : 0};
    });
    CHECK(found.only().waiting_time_ps == Approx(12).margin(0.1));
    CHECK_THAT(found.warnings, !Contains("conserved"));
  }
  SECTION("a drop that a thermostat makes is no melt") {
    const Imported found = imported([&](double t) {
      return State{melting_at(12, t), t < 12 ? 0 : -0.3, true};
    });
    CHECK_FALSE(found.only().melted);
    CHECK_THAT(found.warnings, Contains("not conserved"));
  }
  SECTION("nor is a smooth loss of energy") {
    const Imported found = imported([](double t) {
      const double lost = std::max((t - 8) / 80, 0.0);
      return State{1000 * (1 - lost), -2 * lost};
    });
    CHECK_FALSE(found.only().melted);
    CHECK(found.only().window_ps == Approx(12).margin(2));
    CHECK_THAT(found.warnings, Contains("not conserved"));
  }
  SECTION("a thermostat before and after the run is left out") {
    const Imported found = imported([&](double t) {
      return State{melting_at(12, t), 0, t < 5 || t > 17};
    });
    CHECK(found.only().waiting_time_ps == Approx(7).margin(0.2));
    CHECK(found.only().window_ps == Approx(12).margin(0.4));
    CHECK_THAT(found.warnings, Contains("was left out"));
  }
  SECTION("a jump starts a new run") {
    const Imported found = imported([&](double t) {
      return t < 8.01 ? State{960, -0.08} : State{melting_at(12, t)};
    });
    REQUIRE(found.runs.size() == 2);
    CHECK(found.runs[0].window_ps == Approx(8));
    CHECK(found.runs[1].waiting_time_ps == Approx(4).margin(0.1));
  }
  SECTION("a change while the lattice starts to vibrate is none") {
    const Imported found = imported([&](double t) {
      return State{melting_at(12, t), t < 0.05 ? -0.2 : 0};
    });
    CHECK(found.only().waiting_time_ps == Approx(12).margin(0.1));
  }
  SECTION("a small drift is only a warning") {
    const Imported found = imported([&](double t) { return State{melting_at(12, t), 0.002 * t}; });
    CHECK(found.only().waiting_time_ps == Approx(12).margin(0.1));
    CHECK_THAT(found.warnings, Contains("not well conserved"));
  }
}

TEST_CASE("A jump in temperature with no energy to judge by draws a warning") {
  const std::string first = "time_ps,T\n" + rows("{1},{2}\n", 0, 50);
  CHECK_THAT(import_trace(first + rows("{1},1200\n", 51)).warnings, Contains("temperature jumps"));
  // A melt takes long enough to lie between two of these rows.
  CHECK(import_trace("time_ps,T\n" + rows("{3},{2}\n")).warnings.empty());
}

}  // namespace
}  // namespace zmelt::test
