#include "zmelt/law.hpp"

#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

TEST_CASE("The seven-parameter law has no meaning below its base, or where a is negative") {
  const auto gamma = create<Distribution>(R"("truncated-gamma")");
  const auto curves = create<Law>(R"({"plugin": "seven-parameter", "base_temperature_K": 6200})")
                          ->curves(*gamma, {});
  std::array<double, 2> p{};
  CHECK(curves->evaluate(6250, paper_values(), p));
  CHECK_FALSE(curves->evaluate(6199, paper_values(), p));
  std::array<double, 7> negative_a = paper_values();
  negative_a.back() += 0.1;
  CHECK_FALSE(curves->evaluate(6250, negative_a, p));
}

TEST_CASE("A Bézier curve blends its control points, and goes on along its tangents") {
  const auto exponential = create<Distribution>(R"("exponential")");
  const auto rate = [&](const char* expansion, double temperature_K) {
    const auto law =
        create<Law>(fmt::format(R"({{"plugin": "bezier", "degree": 2, "expansion": "{}",
        "lowest_temperature_K": 100, "highest_temperature_K": 200}})",
                                expansion));
    std::array<double, 1> result{};
    return law->curves(*exponential, {})->evaluate(temperature_K, std::array{1.0, 2.0, 8.0}, result)
               ? result[0]
               : missing;
  };
  CHECK(rate("direct", 125) == Approx((9 * 1 + 6 * 2 + 1 * 8) / 16.0));
  CHECK(rate("logarithmic", 125) == Approx(std::exp2((6 * 1 + 1 * 3) / 16.0)));
  CHECK(rate("logarithmic", 250) == Approx(32));
  CHECK(rate("logarithmic", 0) == Approx(0.25));
  CHECK(std::isnan(rate("direct", 0)));
}

TEST_CASE("Each law finds a valid start for any estimates") {
  const std::string name = GENERATE("seven-parameter", "bezier", "alfe");
  const auto distribution =
      create<Distribution>(name == "alfe" ? R"("exponential")" : R"("gamma")");
  const auto law = create<Law>(quoted_path(name));
  numerics::RandomStream random(3, 0);
  for (std::size_t trial = 0; trial < 200; ++trial) {
    std::vector<Estimate> estimates;
    double temperature_K = std::exp(4 + 5 * random.uniform());
    for (std::size_t i = 0; i < 3 + trial % 6; ++i) {
      const std::size_t melts = i == 0 ? trial % 2 : 1 + random() % 100;
      estimates.push_back({temperature_K, 100, melts, std::exp(5 + 3 * random.normal())});
      temperature_K *= 1 + 0.05 * random.uniform();
    }
    const auto curves = law->curves(*distribution, estimates);
    const std::vector<Parameter> bounded = curves->bounded_parameters();
    const std::vector<double> start = curves->start();
    std::vector<double> results(distribution->parameters().size() * estimates.size());
    CAPTURE(name, trial, start);
    REQUIRE(std::ranges::equal(bounded, start, &Parameter::contains));
    REQUIRE(curves->evaluate_all(estimates, start, results));

    const auto coordinates = curves->coordinates(bounded);
    std::vector<double> back(start.size());
    REQUIRE(std::isfinite(coordinates->to_values(coordinates->from_values(start), back)));
    REQUIRE_THAT(back, Catch::Matchers::Approx(start));
  }
}

}  // namespace
}  // namespace zmelt::test
