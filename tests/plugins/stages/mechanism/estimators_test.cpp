#include <algorithm>
#include <cmath>

#include "mechanism/alignment.hpp"
#include "mechanism/hazard.hpp"
#include "random/random_stream.hpp"
#include "support/catch.hpp"
#include "sweep/size_exponent.hpp"

namespace zmelt::test {
namespace {

using mechanism::History;
using mechanism::Repeat;

constexpr double tick_ps = 0.1;
constexpr double drawn_window_ps = 10;

/// Runs that melt at random. `vacancies_at` gets the time and the time until the melt.
std::vector<Repeat> drawn_repeats(std::size_t runs, numerics::RandomStream& random,
                                  const auto& vacancies_at) {
  std::vector<Repeat> repeats(runs);
  for (auto& [run, history] : repeats) {
    const double melt_ps = 8 * random.gamma(1);
    run = {1000, 0, melt_ps < drawn_window_ps, melt_ps, drawn_window_ps};
    history.interval_ps = tick_ps;
    for (int tick = 0; tick * tick_ps < std::min(melt_ps + 1, drawn_window_ps + tick_ps); ++tick) {
      history.vacancies.push_back(vacancies_at(tick * tick_ps, melt_ps - tick * tick_ps));
    }
  }
  return repeats;
}

mechanism::Lead lead_in(const std::vector<Repeat>& repeats) {
  std::vector<double> times_ps;
  mechanism::Aligned aligned;
  for (int tick = -20; tick <= 0; ++tick) {
    aligned.push_back(align(repeats, &History::vacancies, times_ps.emplace_back(tick * tick_ps)));
  }
  return lead_of(aligned, times_ps, 1);
}

TEST_CASE("Vacancies that merely grow with a run's age predict no melt") {
  numerics::RandomStream random(1, 0);
  int covered = 0;
  for (int campaign = 0; campaign < 100; ++campaign) {
    const auto repeats = drawn_repeats(
        30, random, [&](double time_ps, double) { return std::floor(time_ps + random.gamma(2)); });
    const Interval concordance = align(repeats, &History::vacancies, -0.5).concordance;
    covered += concordance.low < 0.5 && concordance.high > 0.5 ? 1 : 0;
  }
  CHECK(covered == Approx(90).margin(8));
}

TEST_CASE("Vacancies that appear a fixed time before each melt have that lead") {
  numerics::RandomStream random(1, 0);
  const double lead_ps = GENERATE(0.6, 1.2, 5.0);
  const mechanism::Lead found = lead_in(drawn_repeats(80, random, [&](double, double until_ps) {
    return (until_ps < lead_ps ? 100 : 0) + random.uniform();
  }));
  CHECK(found.is_bound == (lead_ps > 2));
  CHECK(found.lead_ps.value == Approx(std::min(lead_ps, 2.0)).margin(tick_ps));
}

TEST_CASE("The rate of melting counts unmelted time, and the vacancies of a lead earlier") {
  const History history{1, {}, {}, {0, 0, 5, 6, 1, 1}};
  const std::vector<Repeat> repeats = {{{1000, 0, true, 4.2, 5}, history},
                                       {{1000, 1, false, missing, 5}, history},
                                       {{1000, 2, true, 0.5, 5}, history}};
  const std::vector<mechanism::HazardBin> bins = hazard_of(repeats, 1).bins;
  REQUIRE(bins.size() == 3);
  CHECK(bins[0].solid_time_ps == Approx(3));
  CHECK(bins[1].solid_time_ps == Approx(0.5));
  CHECK(bins[2].most_vacancies == 7);
  CHECK(bins[2].rate_per_ps.value == Approx(1 / 3.7));
  // With no event the limit is −ln 0.05, and with one the lower limit is −ln 0.95.
  CHECK(bins[0].rate_per_ps.high == Approx(-std::log(0.05) / 3));
  CHECK(bins[2].rate_per_ps.low == Approx(-std::log(0.95) / 3.7));
}

TEST_CASE("The size exponent of two sizes is the ratio of their logarithms, and may be a bound") {
  std::vector<sweep::LateMelts> counts = {{500, 1000, 0, 10, 100}, {2000, 1000, 0, 40, 50}};
  CHECK(fit_size_exponent(counts).exponent.value == Approx(1.5));
  counts[0].melts = 0;
  const Interval bound = fit_size_exponent(counts).exponent;
  CHECK(std::isinf(bound.value));
  // There 2·40·ln(1 + 2/4^ν) is 1.645².
  CHECK(bound.low == Approx(std::log(2 / std::expm1(2.705543 / 80)) / std::log(4)));
  counts[0].initial_temperature_K = 1100;
  CHECK(std::isnan(fit_size_exponent(counts).exponent.value));
}

TEST_CASE("The size exponent's interval holds, though the latency grows with the cell") {
  const auto [exponent, count, coldest_per_ps] =
      GENERATE(table<double, std::size_t, double>({{1, 40, 0.01}, {2, 40, 0.01}, {1, 400, 0.1}}));
  numerics::RandomStream random(1, 0);
  int covered = 0;
  for (int campaign = 0; campaign < 100; ++campaign) {
    std::vector<sweep::LateMelts> counts;
    for (int group = 0; group < 9; ++group) {
      const double size = std::pow(2, group % 3);
      const double rate_per_ps = coldest_per_ps * std::pow(size, exponent) * std::pow(3, group / 3);
      std::vector<Run> runs(count);
      for (Run& run : runs) {
        const double time_ps = 0.07 * size * random.gamma(10) + random.gamma(1) / rate_per_ps;
        run = {std::floor(1 + group / 3.0), 0, time_ps < 20, time_ps, 20};
      }
      counts.push_back(sweep::late_melts(statistics::group_by_temperature(runs)[0], size, missing));
    }
    const Interval found = fit_size_exponent(counts).exponent;
    covered += found.low < exponent && exponent < found.high ? 1 : 0;
  }
  CHECK(covered == Approx(90).margin(8));
}

}  // namespace
}  // namespace zmelt::test
