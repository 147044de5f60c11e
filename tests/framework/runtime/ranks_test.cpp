#include <sched.h>

#include <csignal>

#include "support/argon.hpp"
#include "support/campaign.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

#ifdef ZMELT_WITH_MPI

TEST_CASE("1, 2 and 4 ranks give the same bytes") {
  const std::string pipeline = argon_pipeline(3, R"({"name": "melts", "plugin": "ensemble",
      "initial_temperatures_K": [13500, 14500], "runs": 12, "window_ps": 1})",
                                              6.3);
  const std::string expected = Campaign(pipeline).table();
  for (const int ranks : {1, 2, 4}) {
    CHECK(Campaign(pipeline).table({}, mpirun(ranks)) == expected);
  }
}

TEST_CASE("With a rank killed the job ends, and a rerun completes it") {
  const Campaign campaign(sized_campaign(200, 1000));
  Process job(campaign.command({"--threads", "1"}, mpirun(3)));
  campaign.wait_for_rows("runs");
  Process finder({"pgrep", GENERATE("--oldest", "--newest"), "--parent", std::to_string(job.id())});
  REQUIRE(kill(std::stoi(finder.wait().out), SIGKILL) == 0);
  CHECK(job.wait().status != 0);
  CHECK(campaign.stored() < 400);
  CHECK(campaign.table({"--threads", "32"}, mpirun(2)) == Campaign(sized_campaign(200)).table());
}

TEST_CASE("Bad input under MPI is said once, and exits with 2") {
  const Outcome outcome = Campaign(sized_campaign(0)).run({}, mpirun(2));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/stages/0/runs"));
  CHECK(outcome.err.find("/stages/0/runs") == outcome.err.rfind("/stages/0/runs"));
}

TEST_CASE("A job that has nothing left to compute ends, however large the ranks' first messages") {
  const Campaign campaign(synthetic_pipeline(
      R"("initial_temperatures_K": [9000, 10000, 11000, 16000, 17000, 18000], "runs": 1, "window_ps": 2)",
      R"(, {"plugin": "z-curve", "input": "melts", "resamples": 100},
      {"plugin": "sweep", "input": "z-curve", "setting": "/system/limit_K",
       "values": {"from": 12000, "to": 12400, "count": 24}})"));
  REQUIRE(campaign.run().status == 0);
  std::vector<std::string> launcher = mpirun(4);
  launcher.insert(launcher.begin(), {"timeout", "60"});
  CHECK(campaign.run({}, launcher).status == 0);
}

#else

TEST_CASE("Without MPI, zmelt refuses to be one of several ranks") {
  const Outcome outcome = Campaign(sized_campaign(1)).run({}, {"env", "OMPI_COMM_WORLD_SIZE=2"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("built without MPI"));
}

#endif

TEST_CASE("A command typed into an interactive Slurm step is one process") {
  const std::string mpi = GENERATE("SLURM_PROCID=0", "PMI_SIZE=4", "PMIX_RANK=0");
  CHECK(Campaign(sized_campaign(1))
            .run({},
                 {"env", "SLURM_STEP_NUM_TASKS=4", "SLURM_TASK_PID=1", "SLURM_PTY_PORT=40000", mpi})
            .status == 0);
}

TEST_CASE("A task that Slurm started as one of four without MPI is refused") {
  const Outcome outcome =
      Campaign(sized_campaign(1))
          .run({},
               {"sh", "-c",
                R"(ASAN_OPTIONS=detect_leaks=0 SLURM_STEP_NUM_TASKS=4 SLURM_TASK_PID=$$ exec "$@")",
                "sh"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("one of 4 ranks"));
}

TEST_CASE("A process that is bound to fewer cores than threads says so") {
  const Campaign campaign(sized_campaign(1));
  const std::vector<std::string> bound = {"taskset", "--cpu-list", std::to_string(sched_getcpu())};
  const bool warned =
      campaign.run({"--threads", "2"}, bound).err.find("bound to 1 of") != std::string::npos;
  CHECK(warned == (std::thread::hardware_concurrency() > 1));
  CHECK_THAT(campaign.run({"--threads", "1"}, bound).err, !Contains("bound to"));
}

}  // namespace
}  // namespace zmelt::test
