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

#else

TEST_CASE("Without MPI, zmelt refuses to be one of several ranks") {
  const Outcome outcome = Campaign(sized_campaign(1)).run({}, {"env", "OMPI_COMM_WORLD_SIZE=2"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("built without MPI"));
}

#endif

}  // namespace
}  // namespace zmelt::test
