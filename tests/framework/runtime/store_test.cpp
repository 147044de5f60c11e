#include <unistd.h>

#include <chrono>
#include <csignal>
#include <random>
#include <thread>

#include "support/argon.hpp"
#include "support/campaign.hpp"
#include "support/catch.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;
using namespace std::chrono_literals;

/// Marks the stored runs, so that one computed again would show.
const std::string mark_runs = "UPDATE runs SET energy_eV = 777";

TEST_CASE("More runs or temperatures compute only what is new, and an analysis computes nothing") {
  const Campaign campaign(sized_campaign(3));
  campaign.table();
  campaign.rewrite(mark_runs);
  const Table grown =
      parse_csv(campaign.table({"--set", "/stages/0/runs=5", "--set",
                                "/stages/0/initial_temperatures_K=[13000,13500,14000]"}));
  CHECK(grown.rows() == 15);
  CHECK(std::ranges::count(grown.column("energy_eV").numbers, 777) == 6);
  const std::string before = read_file(campaign.store());
  campaign.scratch.write(
      "p.json",
      synthetic_pipeline(
          R"("initial_temperatures_K": 13000, "runs": 4, "window_ps": 4, "settle_ps": 0.4)",
          R"(, {"plugin": "compare", "input": "melts", "models": "gamma"})"));
  CHECK(parse_csv(campaign.table()).rows() == 4);
  CHECK((read_file(campaign.store()) == before));
}

TEST_CASE(
    "Other physics is refused by name and leaves the store alone, and --fresh keeps the old") {
  const Campaign campaign(sized_campaign(2, 0, R"(, "file": "a.txt")"));
  campaign.scratch.write("a.txt", "one");
  campaign.scratch.write("moved.txt", "one");
  campaign.scratch.write("edited.txt", "two");
  const std::string table = campaign.table();
  CHECK(campaign.table({"--set", "/system/file=moved.txt"}) == table);
  const std::string before = read_file(campaign.store());
  for (const auto& [change, message] :
       {std::pair("/seed=2", "/seed was 1, and is now 2"),
        {"/system/shape=3", "/system/shape was 2, and is now 3"},
        {"/system/file=edited.txt", "/system/file was \"a file of 3 bytes"},
        {"/stages/0/window_ps=5", "/window_ps was 4, and is now 5"},
        {"/stages/0/detector=order-parameter", "/detector/plugin was \"step\""}}) {
    const Outcome outcome = campaign.run({"--set", change});
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(message) && Contains("--fresh"));
    CHECK((read_file(campaign.store()) == before));
  }
  CHECK(campaign.table({"--set", "/seed=2", "--fresh"}) != table);
  CHECK((read_file(campaign.scratch.path("out/previous.1/runs.sqlite")) == before));
  CHECK(read_file(campaign.scratch.path("out/previous.1/melts/runs.csv")) == table);
}

TEST_CASE("A campaign killed at 50 random moments ends with the same bytes", "[long]") {
  // The pause slows the runs without using a core, and changes no result.
  const Campaign campaign(sized_campaign(1500, 100));
  std::mt19937 random(5);
  int kills = 0;
  for (int attempt = 0; attempt < 50; ++attempt) {
    Process process(campaign.command(
        {"--threads", std::to_string(1 + attempt % 3), "--checkpoint-s", "0.004"}));
    // Half of the moments crowd round the first commit.
    std::this_thread::sleep_for(1ms * (attempt % 2 == 0 ? random() % 700 : 500 + random() % 100));
    process.signal(SIGKILL);
    kills += process.wait().status == 128 + SIGKILL ? 1 : 0;
  }
  CHECK(kills == 50);
  CHECK(campaign.stored() > 0);
  CHECK((campaign.table({"--threads", "64"}) == Campaign(sized_campaign(1500)).table()));
}

TEST_CASE("A signal stops a campaign, which can be watched, analysed as it is, and resumed") {
  const Campaign campaign(sized_campaign(200, 1000));
  Process process(campaign.command({"--threads", "2"}));
  campaign.wait_for_rows("runs");
  CHECK_THAT(run_zmelt({"status", campaign.scratch.path("out")}).out,
             Contains(": running") && Contains("of 400 runs finished"));
  const Outcome second = campaign.run();
  CHECK(second.status == 2);
  CHECK_THAT(second.err, Contains("another zmelt is running"));
  process.signal(GENERATE(SIGINT, SIGTERM));
  const Outcome stopped = process.wait();
  CHECK(stopped.status == 130);
  CHECK_THAT(stopped.err, Contains("run the same command again"));
  CHECK_THAT(run_zmelt({"status", campaign.scratch.path("out")}).out, Contains("not running"));
  CHECK(campaign.stored() < 400);
  CHECK(campaign.run({"--partial"}).status == 0);
  CHECK(campaign.table({"--threads", "64"}) == Campaign(sized_campaign(200)).table());
}

TEST_CASE("A partial analysis leaves out every run beyond a gap") {
  const Campaign campaign(sized_campaign(10));
  campaign.table();
  campaign.query("DELETE FROM runs WHERE run = 3 AND initial_temperature_K = 13000 OR run = 8");
  const Table runs = parse_csv(campaign.table({"--partial"}));
  CHECK(runs.column("run").numbers == std::vector<double>{0, 1, 2, 0, 1, 2, 3, 4, 5, 6, 7});
  CHECK_THAT(read_file(campaign.scratch.path("out/melts/summary.json")), Contains("is partial"));
  CHECK(campaign.stored() == 17);
}

TEST_CASE("A long run of real dynamics resumes from its checkpoint, bit for bit", "[long]") {
  const std::string pipeline = argon_pipeline(5, R"({"name": "melts", "plugin": "ensemble",
      "initial_temperatures_K": 13300, "runs": 1, "window_ps": 60, "stop_after_melting": false})");
  const Campaign campaign(pipeline);
  {
    const Process killed(campaign.command({"--checkpoint-s", "0.1"}));
    campaign.wait_for_rows("checkpoints");
  }
  REQUIRE(campaign.stored() == 0);
  const Campaign damaged(pipeline);
  std::filesystem::copy(campaign.scratch.path("out"), damaged.scratch.path("out"));
  damaged.query("UPDATE checkpoints SET state = substr(state, 1, 20)");
  // A run whose checkpoint is damaged starts again.
  CHECK(campaign.table() == damaged.table());
  CHECK(campaign.query("SELECT count(*) FROM checkpoints") == 0);
}

TEST_CASE("A failing run is named, and the runs before it are kept") {
  const Campaign campaign(sized_campaign(10, 0, R"(, "failing_run": 6)"));
  const Outcome outcome = campaign.run({"--threads", "1"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("run 6 at T0 = 13000 K") && Contains("told to fail") &&
                              Contains("skip_failed_runs"));
  CHECK(campaign.stored() >= 12);
}

TEST_CASE("A campaign can go on without failed runs, and leaves out a temperature that they bias") {
  const Campaign campaign(sized_campaign(16, 0, R"(, "failing_run": 6, "failing_from_K": 14000)"));
  REQUIRE(campaign.run().status == 1);
  const std::string skip = "/stages/0/skip_failed_runs=true";
  CHECK(parse_csv(campaign.table({"--set", skip})).rows() == 31);
  CHECK(read_csv(campaign.scratch.path("out/melts/failed.csv")).column("run").numbers ==
        std::vector<double>{6});
  CHECK(campaign.stored() == 31);
  CHECK(parse_csv(campaign.table({"--set", skip, "--set", "/stages/0/runs=15"}))
            .column("initial_temperature_K")
            .numbers == std::vector<double>(15, 13000));
  CHECK_THAT(read_file(campaign.scratch.path("out/melts/summary.json")),
             Contains("could be biased: 14."));
  CHECK(campaign
            .run({"--set", skip, "--set", "/stages/0/runs=15", "--set",
                  "/stages/0/initial_temperatures_K=14000"})
            .status == 1);
}

TEST_CASE("Trouble with the disk or the store is a clear error, and loses nothing") {
  const Campaign campaign(sized_campaign(20));
  const std::string table = campaign.table();
  const std::vector<std::string> more = {"--set", "/stages/0/runs=2000"};
  std::vector<std::string> launcher;
  std::string message;
  int status = 2;
  SECTION("a disk with no room") {
    launcher = {"prlimit", fmt::format("--fsize={}", std::filesystem::file_size(campaign.store()))};
    message = "the disk has room";
    status = 1;
  }
  SECTION("a read-only folder") {
    std::filesystem::permissions(campaign.scratch.path("out"), std::filesystem::perms(0555));
    if (geteuid() == 0) {
      // Root gives up its right to ignore permissions.
      launcher = {"setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"};
    }
    message = "the folder is writable";
    status = 1;
  }
  SECTION("a corrupt store") {
    std::string bytes = read_file(campaign.store());
    bytes.replace(GENERATE(0U, 3 * 4096U), 50, 50, 'x');
    campaign.scratch.write("out/runs.sqlite", bytes);
    message = "the run store is damaged";
  }
  SECTION("a newer format") {
    campaign.query("PRAGMA user_version = 99");
    message = "has format 99";
  }
  const std::string before = read_file(campaign.store());
  const Outcome outcome = campaign.run(more, launcher);
  std::filesystem::permissions(campaign.scratch.path("out"), std::filesystem::perms(0755));
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.err, Contains("runs.sqlite") && Contains(message));
  CHECK(read_file(campaign.scratch.path("out/melts/runs.csv")) == table);
  if (status == 1) {
    CHECK(campaign.table() == table);
    CHECK(campaign.stored() >= 40);
  } else {
    CHECK((read_file(campaign.store()) == before));
    CHECK(campaign.table({"--fresh"}) == table);
  }
}

TEST_CASE("A campaign too large for the memory is refused before any work") {
  const Campaign campaign(sized_campaign(2, 0, R"(, "bytes_per_run": 1e15)"));
  const Outcome outcome = campaign.run();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("GB of memory") && Contains("--threads"));
  CHECK_FALSE(std::filesystem::exists(campaign.scratch.path("out")));
}

TEST_CASE("A store of format 1 resumes after plugins gain settings, and after labels are added") {
  const std::string fixture = source_path("tests/data/store/format-1/");
  const Campaign campaign(read_file(fixture + "pipeline.json"));
  campaign.scratch.write("out/runs.sqlite", read_file(fixture + "runs.sqlite"));
  campaign.query(mark_runs);
  // As though the system and the detector had lacked these settings, like the integrator below.
  campaign.query(R"(UPDATE campaigns SET physics = json_set(
      json_remove(physics, '$.system.velocities', '$.detector.least_drop', '$.settle_ps'),
      '$.system.integrator.plugin', 'later'))");
  std::vector<std::string> changes = {"--set", "/system/integrator/plugin=later",
                                      "--set", "/stages/0/runs=5",
                                      "--set", "/system/lattice/element=Ar",
                                      "--set", R"(/system/integrator/notes=[{"text": "new"}])"};
  changes.insert(changes.end(), {"--set", "/system/velocities=equal-speed"});
  CHECK_THAT(campaign.run(changes).err,
             Contains(R"(/system/velocities was "gaussian", and is now)"));
  changes.resize(changes.size() - 2);
  const Table runs = parse_csv(campaign.table(changes));
  CHECK(runs.rows() == 15);
  CHECK(std::ranges::count(runs.column("energy_eV").numbers, 777) == 12);
}

TEST_CASE("A setting that a store lacks means its former value, if it declares one") {
  const Campaign campaign(sized_campaign(2));
  campaign.table();
  campaign.rewrite("UPDATE campaigns SET physics = json_remove(physics, '$.system.shape')");
  CHECK_THAT(campaign.run().err, Contains("/system/shape was 1, and is now 2"));
  CHECK(campaign.run({"--set", "/system/shape=1"}).status == 0);
}

TEST_CASE("Naming the only element of a potential's file changes no physics", "[lammps-data]") {
  const Campaign campaign(
      R"({"system": {"lattice": {"type": "fcc", "constant_A": 3.7, "cells": [3, 3, 3]},
      "potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"},
      "integrator": {"plugin": "beeman", "timestep_fs": 4}}, "stages": [{"name": "melts",
      "plugin": "ensemble", "initial_temperatures_K": 2000, "runs": 1, "window_ps": 1}]})");
  const std::string table = campaign.table();
  CHECK(campaign.table({"--set", "/system/potential/element=Cu"}) == table);
}

TEST_CASE("The store works with SQLite 3.26") {
  const char* folder = std::getenv("ZMELT_OLD_SQLITE");
  if (folder == nullptr) {
    WARN("Not checked: set ZMELT_OLD_SQLITE to a folder with that version's libsqlite3.so.0");
    return;
  }
  const std::vector<std::string> launcher = {"env", fmt::format("LD_LIBRARY_PATH={}", folder)};
  const Campaign campaign(sized_campaign(2));
  campaign.table({}, launcher);
  CHECK(campaign.table({"--set", "/stages/0/runs=3"}, launcher) ==
        Campaign(sized_campaign(3)).table());
  campaign.query("DROP TABLE checkpoints");
  CHECK_THAT(campaign.run({}, launcher).err,
             Contains("SQLite 3.26.0 cannot work") && !Contains("damaged"));
}

}  // namespace
}  // namespace zmelt::test
