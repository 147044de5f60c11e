#include <cmath>
#include <functional>
#include <random>

#include "order/melt_watch.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

/// 50 ps of a level with argon's noise, sampled every 0.02 ps.
struct NoisyTrace {
  NoisyTrace(const std::function<double(double)>& level_K, unsigned seed,
             double correlation = 0.3) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal(0, 150 * std::sqrt(1 - correlation * correlation));
    double noise = 0;
    for (int i = 0; i <= 2500; ++i) {
      noise = correlation * noise + normal(random);
      time_ps.push_back(0.02 * i);
      temperature_K.push_back(i == 0 ? 13000 : i == 1 ? 5000 : level_K(time_ps.back()) + noise);
    }
  }
  Trace trace() const { return {time_ps, temperature_K, {}, {}, {}, 50}; }

  std::vector<double> time_ps;
  std::vector<double> temperature_K;
};

TEST_CASE("The step detector finds a step's time and both levels") {
  const double time_ps = GENERATE(0.81, 7.33, 49.01);
  const NoisyTrace noisy([&](double t) { return t < time_ps ? 6500 : 5700; }, GENERATE(1U, 2U, 3U));
  const Detection found = create<Detector>(R"("step")")->detect(noisy.trace());
  REQUIRE(found.melted);
  CHECK(found.waiting_time_ps == Approx(time_ps).margin(0.021));
  CHECK(found.solid_temperature_K == Approx(6500).margin(100));
  CHECK(found.liquid_temperature_K == Approx(5700).margin(100));
}

TEST_CASE("Noise is no melt, however correlated, even with no floor on the drop") {
  const auto detector = create<Detector>(R"({"plugin": "step", "least_drop": 0})");
  const double correlation = GENERATE(0.0, 0.9, 0.99);
  int melts = 0;
  for (unsigned seed = 0; seed < 50; ++seed) {
    const NoisyTrace noisy([](double) { return 6500; }, seed, correlation);
    melts += detector->detect(noisy.trace()).melted ? 1 : 0;
  }
  CHECK(melts <= 1);
}

TEST_CASE("A trace that refreezes reports its first melt") {
  const auto [melt_ps, freeze_ps] = GENERATE(table<double, double>({{5, 10}, {30, 36}, {8, 45}}));
  const NoisyTrace noisy(
      [from = melt_ps, to = freeze_ps](double t) { return t > from && t < to ? 5700 : 6500; }, 4);
  const Detection found = create<Detector>(R"("step")")->detect(noisy.trace());
  REQUIRE(found.melted);
  CHECK(found.waiting_time_ps == Approx(melt_ps).margin(0.05));
  CHECK(found.liquid_temperature_K == Approx(5700).margin(50));
}

TEST_CASE("A brief dip is no melt, and does not hide a later one") {
  const bool melts = GENERATE(false, true);
  const NoisyTrace noisy(
      [melts](double t) { return (t > 10 && t < 11) || (melts && t > 30) ? 5700 : 6500; }, 5);
  const Detection found = create<Detector>(R"("step")")->detect(noisy.trace());
  REQUIRE(found.melted == melts);
  CHECK((!melts || std::abs(found.waiting_time_ps - 30) < 0.05));
}

TEST_CASE("A defect's shallow step does not hide a melt just before the end") {
  const NoisyTrace noisy([](double t) { return t < 20 ? 6500 : t < 49.5 ? 6300 : 5700; }, 6);
  const Detection found = create<Detector>(R"("step")")->detect(noisy.trace());
  CHECK(found.waiting_time_ps == Approx(49.5).margin(0.05));
}

TEST_CASE("A trace of a few samples is refused") {
  const std::vector<double> time_ps = {0, 1, 2};
  const std::vector<double> temperature_K = {900, 500, 400};
  CHECK_THROWS_WITH(create<Detector>(R"("step")")->detect({time_ps, temperature_K}),
                    Catch::Contains("too short"));
}

void feed(order::MeltWatch& watch, int samples, double order, double flow) {
  for (int i = 0; i < samples; ++i) {
    Sample sample;
    sample.order = order;
    sample.displacement = watch.samples().empty() ? 0 : watch.samples().back().displacement + flow;
    watch.add(sample);
  }
}

TEST_CASE("Only a lasting loss of order with flow is a melt") {
  order::MeltWatch watch(500, 100);
  feed(watch, 200, 0.4, 0);
  SECTION("a dip that recovers") {
    feed(watch, 20, 0.005, 0.01);
    feed(watch, 200, 0.4, 0);
    CHECK_FALSE(watch.liquid());
    CHECK_FALSE(watch.unsteady());
  }
  SECTION("another crystal") {
    feed(watch, 200, 0.001, 0);
    CHECK_FALSE(watch.liquid());
    CHECK(watch.transformed());
  }
  SECTION("a melt that freezes again") {
    feed(watch, 150, 0.005, 0.01);
    CHECK(watch.settled());
    feed(watch, 50, 0.4, 0);
    feed(watch, 150, 0.005, 0.01);
    CHECK(watch.refroze());
    CHECK(watch.liquid().value().begin == 200);
    CHECK(watch.liquid().value().end == 350);
  }
}

TEST_CASE("A compound has melted only when each of its elements has") {
  order::MeltWatch watch(600, 100);
  std::array<SublatticeSample, 2> parts = {{{"Ca", 200}, {"F", 400}}};
  const auto follow = [&](double calcium_order, double calcium_flow, double fluorine_order,
                          double fluorine_flow) {
    for (int i = 0; i < 200; ++i) {
      parts = {{{"Ca", 200, calcium_order, parts[0].displacement + calcium_flow},
                {"F", 400, fluorine_order, parts[1].displacement + fluorine_flow}}};
      watch.add({.order = std::max(calcium_order, fluorine_order)}, parts);
    }
  };
  follow(0.6, 0, 0.4, 0);
  SECTION("both at once") {
    follow(0.005, 0.01, 0.005, 0.1);
    CHECK(watch.liquid().value().begin == 200);
    CHECK(watch.molten_sublattices().empty());
  }
  SECTION("one, and then the other") {
    follow(0.6, 0, 0.005, 0.01);
    CHECK_FALSE(watch.liquid());
    CHECK(watch.molten_sublattices() == std::set<std::string>{"F"});
    follow(0.005, 0.01, 0.005, 0.01);
    CHECK(watch.liquid().value().begin == 400);
  }
  SECTION("defects that wander through one do not melt it") {
    for (int stretch = 0; stretch < 20; ++stretch) {
      follow(0.6, 0, 0.4, 0.001);
    }
    CHECK(watch.molten_sublattices().empty());
  }
  SECTION("one flows past another whose order cannot be judged") {
    follow(missing, 0, 0.005, 0.01);
    CHECK_FALSE(watch.liquid());
    follow(missing, 0.01, 0.005, 0.01);
    CHECK(watch.liquid());
  }
  SECTION("one flows, and the other turns into another solid") {
    follow(0.005, 0, 0.005, 0.01);
    CHECK_FALSE(watch.liquid());
    CHECK(watch.transformed());
  }
}

}  // namespace
}  // namespace zmelt::test
