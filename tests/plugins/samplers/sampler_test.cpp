#include <functional>

#include "mcmc/sampling.hpp"
#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

using Position = std::span<const double>;

class KnownTarget final : public Target {
 public:
  KnownTarget(std::vector<double> start, std::function<double(Position)> function)
      : start_(std::move(start)), function_(std::move(function)) {}
  std::vector<double> start() const override { return start_; }
  double log_density(Position position) const override { return function_(position); }

 private:
  std::vector<double> start_;
  std::function<double(Position)> function_;
};

std::vector<double> unchanged(Position position) { return {position.begin(), position.end()}; }

mcmc::Sampling sample(const Target& target, double effective_samples) {
  const auto chains =
      create<Sampler>(quoted_path(GENERATE(from_range(samplers))))->warm_up(target, 4, 1);
  return mcmc::sample_until({effective_samples, 200000}, *chains, unchanged, [](double) {});
}

void check_moments(const mcmc::Summary& summary, double mean, double sd) {
  CHECK(summary.mean == Approx(mean).margin(4 * sd / std::sqrt(summary.ess_bulk)).epsilon(0));
  CHECK(summary.sd == Approx(sd).epsilon(0.1));
}

TEST_CASE("Summaries, R-hat and effective sample sizes match R's posterior package") {
  const Table chains = read_csv(fixture("chains.csv"));
  const Table expected = read_csv(fixture("r-diagnostics.csv"));
  REQUIRE(chains.columns.size() == 7);
  for (const Column& column : chains.columns) {
    const mcmc::Summary s = mcmc::summarise(column.numbers, 4);
    const std::array ours = {s.mean, s.sd, s.q05, s.q50, s.q95, s.rhat, s.ess_bulk, s.ess_tail};
    for (std::size_t i = 0; i < ours.size(); ++i) {
      CAPTURE(column.name, i);
      CHECK(ours[i] == Approx(expected.column(column.name).numbers.at(i)).epsilon(1e-9));
    }
  }
}

TEST_CASE("Each sampler needs no tuning for unequal scales and a correlation near 1") {
  const KnownTarget target({0, 0, 0}, [](Position x) {
    return -(std::pow(x[0] - 3, 2) + std::pow((x[1] - x[0]) / 1e-3, 2) + std::pow(x[2] / 1e-5, 2)) /
           2;
  });
  const mcmc::Sampling sampling = sample(target, 2000);
  CHECK(sampling.converged);
  check_moments(sampling.summaries[0], 3, 1);
  check_moments(sampling.summaries[1], 3, 1);
  check_moments(sampling.summaries[2], 0, 1e-5);
}

TEST_CASE("Each sampler recovers a curved posterior whose mode lies on a wall") {
  const KnownTarget target({1, 1, 1}, [](Position x) {
    return x[2] < 0 ? -HUGE_VAL : -x[0] * x[0] / 2 - 2 * std::pow(x[1] - x[0] * x[0], 2) - x[2];
  });
  const mcmc::Sampling sampling = sample(target, 4000);
  CHECK(sampling.converged);
  check_moments(sampling.summaries[0], 0, 1);
  check_moments(sampling.summaries[1], 1, 1.5);
  check_moments(sampling.summaries[2], 1, 1);
}

TEST_CASE("Each sampler finds a minor mode twenty widths from the main one") {
  const KnownTarget target(std::vector<double>(5), [](Position x) {
    const double rest = x[1] * x[1] + x[2] * x[2] + x[3] * x[3] + x[4] * x[4];
    const auto peak = [&](double centre) {
      return std::exp(-std::pow((x[0] - centre) / 0.2, 2) / 2);
    };
    return std::log(0.9 * peak(0) + 0.1 * peak(4)) - rest / 2;
  });
  const mcmc::Sampling sampling = sample(target, 4000);
  CHECK(sampling.converged);
  check_moments(sampling.summaries[0], 0.4, std::sqrt(0.04 + 0.09 * 16));
}

TEST_CASE("Chains that never move spend their budget in bounded memory, and do not converge") {
  struct Stuck final : Chains {
    std::vector<std::vector<Draw>> advance(std::size_t count, std::size_t /*thinning*/) override {
      return {2, std::vector<Draw>(count, Draw{{1.0}})};
    }
    std::size_t warm_up_steps() const override { return 0; }
  } stuck;
  const auto budget = GENERATE(as<std::size_t>(), 100, 1001, 4003, 99999);
  const mcmc::Sampling sampling =
      mcmc::sample_until({1000, budget}, stuck, unchanged, [](double) {});
  CHECK_FALSE(sampling.converged);
  CHECK(sampling.steps() <= budget);
  CHECK(sampling.steps() >= budget * 99 / 100);
  CHECK(sampling.chains[0].size() <= 4000);
}

}  // namespace
}  // namespace zmelt::test
