#include "protocols/melting.hpp"

#include "protocols/phase.hpp"
#include "random/random_stream.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

struct NoCheckpoints final : RunControl {
  const std::string& checkpoint() const override { return none; }
  bool poll() override { return false; }
  void save(std::string /*state*/) override {}
  std::string none;
};

/// Stands in for dynamics: the cell's middle melts at once, and its ends only above 200 K or after
/// so many steps.
struct Patchy final : CoupledSimulation {
  Patchy(Snapshot given, std::int64_t steps, double& hottest)
      : cell(std::move(given)), steps_left(steps), hottest_K(hottest) {}
  void impose(const Conditions& conditions) override {
    hottest_K = std::max(hottest_K, conditions.temperature_K);
  }
  void advance(std::int64_t steps) override {
    steps_left -= steps;
    for (Vector3& r : cell.positions_A) {
      if (hottest_K > 200 || steps_left < 0 || std::abs(r[2] / cell.box_A[2] - 0.5) < 0.4) {
        r = {cell.box_A[0] * random.uniform(), cell.box_A[1] * random.uniform(),
             r[2] + random.uniform() - 0.5};
      }
    }
  }
  void draw_velocities(double /*temperature_K*/) override {}
  CoupledSample sample() override { return {.box_A = cell.box_A}; }
  Snapshot snapshot() override { return cell; }
  std::string save() const override { return ""; }
  void restore(std::string_view /*state*/) override {}
  Snapshot cell;
  std::int64_t steps_left;
  double& hottest_K;
  numerics::RandomStream random{1, 0};
};

struct PatchySystem final : System, CoupledSystem {
  std::size_t atoms() const override { return 1; }
  double timestep_ps() const override { return 0.01; }
  double bytes_per_run() const override { return 1; }
  double temperature_scale_K() const override { return 100; }
  std::unique_ptr<Simulation> start(double /*initial_temperature_K*/, std::uint64_t /*seed*/,
                                    std::uint64_t /*index*/) const override {
    return nullptr;
  }
  const CoupledSystem* coupling() const override { return this; }
  double mass_amu() const override { return 40; }
  std::unique_ptr<CoupledSimulation> start_coupled(const Snapshot& cell, std::uint64_t /*seed*/,
                                                   std::uint64_t /*index*/) const override {
    return std::make_unique<Patchy>(cell, steps_to_melt, hottest_K);
  }
  std::int64_t steps_to_melt = 0;
  mutable double hottest_K = 0;
};

TEST_CASE("A cell is melted until no slab of crystal is left, with more heat only if time fails") {
  const auto [steps, hottest_K] = GENERATE(table<int, double>({{1000, 180}, {1000000, 225}}));
  const auto system = std::make_shared<PatchySystem>();
  system->steps_to_melt = steps;
  const protocols::UnitCell cube{{3, 3, 3}, {{0, 0, 0}}, {"X"}, {}};
  const protocols::Material material{
      system, 1, protocols::find_unit_cell(cube.repeated({6, 6, 6}, cube.edges_A)).value()};
  NoCheckpoints control;
  protocols::CellRun run(material, {0, 100, cube.edges_A, {8, 8, 30}}, {}, 2, control);
  protocols::melt_beyond(0, run);
  CHECK(std::ranges::max(protocols::order_along_z(run)) < 0.1);
  CHECK(system->hottest_K == Approx(hottest_K));
}

}  // namespace
}  // namespace zmelt::test
