// Bad input to the system "lammps", and a child process that goes wrong.
#include <csignal>
#include <filesystem>
#include <functional>
#include <sstream>

#include "support/argon.hpp"
#include "support/lammps.hpp"
#include "systems.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

Outcome check_with(const Scratch& scratch, const std::vector<std::string>& changes,
                   const std::vector<std::string>& environment = {}) {
  std::vector<std::string> command = {
      "check", scratch.write("p.json", pipeline_of(lammps_argon(), at_rest))};
  for (const std::string& change : changes) {
    command.insert(command.end(), {"--set", "/system/" + change});
  }
  return run_zmelt(command, environment);
}

TEST_CASE("A pipeline's text cannot add a command, expand a variable or name the program") {
  const Scratch scratch;
  const std::string mark = scratch.path("mark");
  const std::string key = GENERATE("pair_style", "pair_coeff", "pair_modify", "kspace_style",
                                   "kspace_modify", "elements");
  for (const std::string& text :
       {"a\\nshell touch " + mark, "a\\rshell touch " + mark, std::string("$(1)"),
        std::string("a &"), std::string("a # b"), std::string("'a'"), std::string("“a”"),
        std::string("a;b.gz"), std::string(" "), std::string(R"(\"$(1)\")"), std::string(R"(\"a)"),
        std::string(R"(\"\"\"a\"\"\")"), std::string(R"(\"a\"b)"),
        R"(\"a\nshell touch )" + mark + R"(\")"}) {
    const Outcome outcome = check_with(scratch, {fmt::format(R"({}="{}")", key, text)});
    CAPTURE(key, text);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("/system/" + key) && !Contains("LAMMPS says"));
  }
  CHECK_FALSE(std::filesystem::exists(mark));
  CHECK_THAT(check_with(scratch, {"program=/bin/true"}).err, Contains("unknown key \"program\""));
}

TEST_CASE("An argument in quotes reaches LAMMPS as one") {
  const Outcome outcome =
      check_with(Scratch(), {R"(pair_coeff=1 1 0.01 "Potential xml_label=GAP_1")"});
  CHECK_THAT(outcome.err, Contains("LAMMPS says") && Contains("'Potential xml_label=GAP_1'"));
}

TEST_CASE("A style that may load code is refused, unless the environment allows it") {
  const auto [style, word] = GENERATE(
      table<std::string, std::string>({{"python 5", "python"},
                                       {R"(hybrid "python" 5)", "python"},
                                       {"hybrid/overlay lj/cut 5 kim model", "kim"},
                                       {"mliap model mliappy a descriptor sna b", "mliappy"},
                                       {"mliap unified a.pkl 0", "unified"},
                                       // Harmless in fact, but not on the list.
                                       {"hybrid lj/cut 5 colloid 5", "colloid"}}));
  const Scratch scratch;
  const Outcome outcome = check_with(scratch, {"pair_style=" + style});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("/system/pair_style") && Contains("ZMELT_LAMMPS_ALLOW=" + word));
  if (word == "colloid") {
    CHECK(check_with(scratch, {"pair_style=colloid 6", "pair_coeff=* * 1 3.4 0 0"},
                     {"ZMELT_LAMMPS_ALLOW=mace,colloid"})
              .status == 0);
  }
}

TEST_CASE("What LAMMPS refuses exits with 2 at the check, with its own message and the place") {
  const auto [change, message] = GENERATE(table<std::string, std::string>(
      {{"pair_style=nonesuch 5",
        "/system/pair_style: LAMMPS says: ERROR: Unrecognized pair style 'nonesuch'"},
       {R"(pair_coeff=["1 1 1 3", "1 1 one 3"])",
        "/system/pair_coeff/1: LAMMPS says: ERROR: Expected floating point"},
       {"kspace_style=pppm 1e-4", "/system: LAMMPS says: ERROR"},
       {R"(elements=["Ar", "Ar"])", "/system/elements: \"Ar\" is repeated"},
       {"elements=Cu", "/system/elements: the cell has atoms of Ar"},
       {"pair_coeff=* * SiC.tersoff Si", "needs Si as atom type 1, but that is Ar"},
       {"pair_coeff=1 1 Cu_u3.eam", "needs Cu as atom type 1, but that is Ar"},
       {"lattice/element=Q", "the mass of Q is not known"},
       {"charges_e/Na=1", "/system/charges_e: \"Na\" is repeated, or is none of the elements: Ar"},
       {"potential_folder=absent", "/system/potential_folder: there is no folder"}}));
  const Outcome outcome = check_with(Scratch(), {change});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("A program that is missing, or is not LAMMPS, exits with 2 at the check") {
  const Scratch scratch;
  const auto [entry, message] = GENERATE_REF(table<std::string, std::string>(
      {{"PATH=/absent", "there is no program \"lmp\" on the PATH"},
       {"ZMELT_LAMMPS=/absent/lmp",
        "ZMELT_LAMMPS is \"/absent/lmp\", and there is no such program"},
       {"", "ended with the status 127; its last output was: no libmpi.so"}}));
  const Outcome outcome =
      check_with(scratch, {},
                 {entry.empty() ? wrapper(scratch, "echo no libmpi.so >&2; exit 127") : entry,
                  "ZMELT_LAMMPS="});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("The built-in system points to LAMMPS for what it lacks", "[lammps-data]") {
  const Scratch scratch;
  const std::string alloy =
      scratch.write("alloy.xyz", "2\nLattice=\"3 3 3\"\nNi 0 0 0\nAl 1.5 1.5 1.5\n");
  const std::string file = scratch.write("p.json", argon_pipeline(3, at_rest));
  for (const std::string& change :
       {std::string(R"(/system/potential={"plugin": "eam", "file": "Si.sw"})"),
        std::string(R"(/system/potential={"plugin": "eam", "file": "Ni.adp"})"),
        std::string(R"(/system/potential={"plugin": "tersoff", "file": "Si.tersoff"})"),
        std::string(R"(/system={"structure": "alloy.xyz", "pair_style": "sw"})")}) {
    const Outcome outcome = run_zmelt({"check", file, "--set", change});
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("\"lammps\""));
  }
}

TEST_CASE("Numbered atom types get a warning unless the pipeline states their order") {
  const Scratch scratch;
  scratch.write("cell", "2\nLattice=\"4 4 4\"\nKr 0 0 0\nAr 2 2 2\n");
  const std::string file =
      scratch.write("p.json", pipeline_of(R"({"plugin": "lammps", "structure": "cell",
      "cells": [4, 4, 4], "scale": 1.25, "timestep_fs": 2, "pair_style": "lj/cut 6",
      "pair_coeff": ["1 1 0.01 3.4", "2 2 0.014 3.6"]})",
                                          at_rest));
  const Outcome outcome = run_zmelt({"check", file});
  CHECK_THAT(outcome.err, Contains("from 1 on: Kr, Ar"));
  CHECK_THAT(outcome.out, Contains("64 atoms of Ar and 64 atoms of Kr, in 20 × 20 × 20 Å"));
  CHECK(run_zmelt({"check", file, "--set", R"(/system/elements=["Ar", "Kr"])"}).err.empty());
  const Outcome swept = run_zmelt(
      {"check", file, "--set",
       "/stages=[" + quick_melts +
           R"(, {"plugin": "z-curve", "input": "melts"}, {"plugin": "sweep", "input": "z-curve", "cells": [2]}])"});
  CHECK_THAT(swept.out, Contains("8 atoms of Ar"));
}

TEST_CASE("A potential's file that changes after the check fails the runs", "[lammps-data]") {
  const Scratch scratch;
  const std::string file = scratch.write("mine.sw", read_file(lammps_potentials + "Si.sw"));
  const Outcome outcome = scratch.run(
      pipeline_of(
          R"({"plugin": "lammps", "timestep_fs": 2, "pair_style": "sw", "pair_coeff": "* * mine.sw Si",
          "lattice": {"type": "diamond", "constant_A": 5.43, "cells": [2, 2, 2], "element": "Si"}})",
          at_rest),
      {},
      {wrapper(
          scratch,
          fmt::format("cd '{}'; [ -e checked ] && echo >>mine.sw; touch checked; exec $lmp \"$@\"",
                      scratch.path("")))});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("mine.sw has changed"));
}

TEST_CASE("Lost atoms fail that run with the cause, and the others can go on") {
  const Campaign campaign(pipeline_of(lammps_argon(), quick_melts));
  const std::vector<std::string> too_hot = {"--set",
                                            "/stages/melts/initial_temperatures_K=[15000, 1e12]"};
  const Outcome outcome = campaign.run(too_hot);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("Lost atoms") && Contains("timestep of 2 fs"));
  CHECK(parse_csv(campaign.table(
                      {too_hot[0], too_hot[1], "--set", "/stages/melts/skip_failed_runs=true"}))
            .rows() == 3);
  CHECK_THAT(read_file(campaign.scratch.path("out/melts/failed.csv")), Contains("Lost atoms"));
}

TEST_CASE("A drift in energy fails a run, as in the built-in system") {
  const Outcome outcome =
      Scratch().run(pipeline_of(lammps_argon(R"(, "energy_drift_limit": 1e-6)"), quick_melts));
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("the total energy has drifted"));
}

/// Polls for up to half a minute.
bool comes_true(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 1500 && !condition(); ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return condition();
}

TEST_CASE("A program that does not answer is reported, with what a wrapper must do") {
  const Scratch scratch;
  const std::string said = scratch.write("said", "");
  const Process zmelt({"env", wrapper(scratch, "exec sleep 600"), "sh", "-c",
                       R"(exec "$0" check "$1" 2>"$2")", zmelt_path(),
                       scratch.write("p.json", pipeline_of(lammps_argon(), at_rest)), said});
  REQUIRE(comes_true([&] { return read_file(said).ends_with('\n'); }));
  CHECK_THAT(read_file(said), Contains("has not answered") && Contains("goes on waiting") &&
                                  Contains("passes on its standard input and its open files"));
}

TEST_CASE("Each child has one thread, and is bound to no core") {
  const Scratch scratch;
  const Outcome outcome = check_with(
      scratch, {},
      {"OMP_NUM_THREADS=2", "OMP_PROC_BIND=true",
       wrapper(scratch, R"(echo "threads $OMP_NUM_THREADS, binding ${OMP_PROC_BIND:-none}")")});
  CHECK_THAT(outcome.err, Contains("threads 1, binding none"));
}

TEST_CASE("A limit on the size of files is an error at the check, and no sudden death") {
  const Scratch scratch;
  const Outcome outcome = Process({"sh", "-c", R"(ulimit -f 4; exec "$0" check "$1")", zmelt_path(),
                                   scratch.write("p.json", pipeline_of(lammps_argon(), at_rest))})
                              .wait();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("raise `ulimit -f`"));
}

TEST_CASE("LAMMPS leaves nothing in TMPDIR, and a wrapper finds its own files there") {
  const Campaign campaign(pipeline_of(lammps_argon(), quick_melts));
  const Scratch& scratch = campaign.scratch;
  const std::string temporary = std::filesystem::path(scratch.write("tmp/mine", "")).parent_path();
  std::vector<std::string> environment = {"TMPDIR=" + temporary, "ZMELT_LAMMPS_ALLOW="};
  if (GENERATE(false, true)) {
    environment.push_back(
        wrapper(scratch, R"([ -e "$TMPDIR/mine" ] && TMPDIR=$TMPDIR/.. exec $lmp "$@")"));
  }
  CHECK(Process(campaign.command(), environment).wait().status == 0);
  CHECK(std::distance(std::filesystem::directory_iterator(temporary), {}) == 1);
}

TEST_CASE("No child or scratch file outlives zmelt, and a dead child fails its run") {
  const auto [kills_child, signal, status] = GENERATE(table<bool, int, int>(
      {{false, SIGINT, 130}, {false, SIGKILL, 128 + SIGKILL}, {true, SIGKILL, 1}}));
  const Campaign campaign(pipeline_of(lammps_argon(), R"({"name": "melts", "plugin": "ensemble",
      "runs": 1, "initial_temperatures_K": 300, "window_ps": 100000})"));
  const Scratch& scratch = campaign.scratch;
  const std::string temporary = std::filesystem::path(scratch.write("tmp/mine", "")).parent_path();
  // The run's child is the second. Its helper would not notice that the input has ended.
  const std::string program = wrapper(scratch, fmt::format(R"(cd '{}'
      if [ -e checked ]; then sleep 600 >/dev/null 2>&1 3>&- & echo $$ $! >new; mv new started; fi
      touch checked; TMPDIR=$PWD exec $lmp "$@")",
                                                           scratch.path("")));
  Process zmelt(campaign.command(), {program, "TMPDIR=" + temporary});
  REQUIRE(comes_true([&] { return std::filesystem::exists(scratch.path("started")); }));
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  std::array<int, 2> children = {};
  std::istringstream(read_file(scratch.path("started"))) >> children[0] >> children[1];
  REQUIRE(kill(kills_child ? children[0] : zmelt.id(), signal) == 0);
  const Outcome outcome = zmelt.wait();
  CHECK(outcome.status == status);
  if (kills_child) {
    CHECK_THAT(outcome.err, Contains("run 0 at T0 = 300 K") && Contains("was killed by signal 9"));
  }
  for (const int child : children) {
    // An orphan stays listed, without a program, until the first process collects it.
    CHECK(comes_true([&] {
      std::error_code gone;
      return std::filesystem::read_symlink(fmt::format("/proc/{}/exe", child), gone).empty();
    }));
  }
  CHECK(std::distance(std::filesystem::directory_iterator(temporary), {}) == 1);
}

}  // namespace
}  // namespace zmelt::test
