#include <algorithm>
#include <sstream>

#include "support/argon.hpp"
#include "support/campaign.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// 256 atoms with steps of 2 fs, which melt within a few ps.
std::string quick_argon(const std::string& stages) {
  return fmt::format(R"({{"system": {}, "stages": [{}]}})", argon_system(4, 6.3, "beeman", 2),
                     stages);
}

const std::string melts_and_mechanism = quick_argon(R"(
    {"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 13900, "runs": 8,
     "window_ps": 3, "settle_ps": 0.8, "sample_interval_ps": 0.04},
    {"plugin": "mechanism", "input": "melts"})");

TEST_CASE("A trajectory times its melt as the ensemble does, and its movie matches its table") {
  const Scratch scratch;
  const Outcome outcome = scratch.run(quick_argon(R"(
      {"name": "melts", "plugin": "ensemble", "initial_temperatures_K": 13900, "runs": 1,
       "window_ps": 5},
      {"name": "one", "plugin": "trajectory", "initial_temperature_K": 13900, "steps": 2505,
       "sample_interval_steps": 500, "frame_interval_steps": 625},
      {"name": "cold", "plugin": "trajectory", "initial_temperature_K": 3000, "steps": 100,
       "sample_interval_steps": 10, "defect_interval_steps": 1})"));
  REQUIRE(outcome.status == 0);
  CHECK(read_json(scratch.path("out/one/summary.json")).at("waiting_time_ps").number() ==
        Approx(read_csv(scratch.path("out/melts/runs.csv")).column("waiting_time_ps").numbers[0])
            .margin(1e-9));
  CHECK(!read_json(scratch.path("out/cold/summary.json")).at("melted").boolean());
  const Table cold = read_csv(scratch.path("out/cold/thermo.csv"));
  CHECK(std::ranges::max(cold.column("vacancies").numbers) == 0);
  CHECK(std::ranges::max(cold.column("largest_liquid_cluster").numbers) == 0);

  const Table thermo = read_csv(scratch.path("out/one/thermo.csv"));
  const double cluster = thermo.column("largest_liquid_cluster").numbers.at(5);
  CHECK(cluster > 220);
  const std::string movie = read_file(scratch.path("out/one/movie.xyz"));
  CHECK(std::ranges::count(movie, '\n') == 5L * 258);
  CHECK_THAT(movie,
             Contains(":order:R:1:liquid:I:1 step=0 time_ps=0 vacancies=0") &&
                 Contains(fmt::format("step=2500 time_ps=5 vacancies={} largest_liquid_cluster={}",
                                      thermo.column("vacancies").numbers.at(5), cluster)));
}

TEST_CASE("mechanism aligns the stored melts, and says so of a repeat that is another run") {
  const Campaign campaign(melts_and_mechanism);
  REQUIRE(campaign.run().status == 0);
  const Table aligned = read_csv(campaign.scratch.path("out/mechanism/aligned.csv"));
  const std::vector<double>& cluster = aligned.column("largest_liquid_cluster").numbers;
  const std::vector<double>& times_ps = aligned.column("time_from_melt_ps").numbers;
  const auto melt = std::ranges::find(times_ps, 0) - times_ps.begin();
  CHECK(cluster.front() < 40);
  CHECK(cluster.at(static_cast<std::size_t>(melt)) > 2 * cluster.front());
  CHECK(cluster.back() > 220);
  CHECK(campaign.query("SELECT count(*) FROM tasks") == 8);

  campaign.rewrite("UPDATE runs SET solid_temperature_K = 6000 WHERE run = 1");
  const Outcome outcome = campaign.run();
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("1 of 8 repeats failed") && Contains("Run 1: the stored run") &&
                              Contains("solid at 6000 K"));
}

TEST_CASE("mechanism gives the same on any threads and ranks, and from checkpoints", "[long]") {
  const auto aligned = [](const Campaign& campaign) {
    return read_file(campaign.scratch.path("out/mechanism/aligned.csv"));
  };
  const Campaign plain(melts_and_mechanism);
  plain.table({"--threads", "1"});
  const Campaign killed(melts_and_mechanism);
  {
    const Process process(killed.command({"--checkpoint-s", "0.004"}));
    killed.wait_for_rows("tasks");
  }
  std::vector<std::string> launcher;
#ifdef ZMELT_WITH_MPI
  launcher = mpirun(2);
#endif
  killed.table({}, launcher);
  CHECK(aligned(killed) == aligned(plain));
}

TEST_CASE("mechanism and movies refuse what they cannot do, before any work") {
  const Scratch scratch;
  scratch.write("runs.csv", "waiting_time_ps\n1\n");
  const auto [stages, message] = GENERATE(table<std::string, std::string>(
      {{R"({"plugin": "import", "files": "runs.csv"}, {"plugin": "mechanism", "input": "import"})",
        "imported runs have no atoms"},
       {R"({"plugin": "trajectory", "steps": 1e6, "frame_interval_steps": 1})",
        "take frames less often"}}));
  const Outcome outcome = scratch.run(quick_argon(stages));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

}  // namespace
}  // namespace zmelt::test
