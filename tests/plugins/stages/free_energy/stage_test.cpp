// The stage and `zmelt melt`, as a user runs them.
#include <csignal>

#include "fixtures.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

TEST_CASE(
    "From a crystal that cannot last, both methods find the one that melts, and Pedersen's T_m",
    "[long]") {
  const Campaign campaign(melting_argon(
      R"("type": "sc", "constant_A": 3.6)", R"(, "lattices": "fcc")",
      R"(, {"name": "point", "plugin": "coexistence", "input": "phases", "atoms": 1000, "precision_K": 2}, {"plugin": "report"})"));
  const Outcome outcome = campaign.run({});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const Value phases = read_json(campaign.scratch.path("out/phases/summary.json"));
  CHECK(phases.at("crystal").text() == "fcc");
  CHECK(phases.at("melting_temperature_K").at("value").number() == Approx(95.84).epsilon(0.01));
  const Value point = read_json(campaign.scratch.path("out/point/summary.json"));
  CHECK(point.at("crystal").text() == "fcc");
  CHECK(point.at("pressure_GPa").number() == 0.09114);
  CHECK(point.at("melting_temperature_K").at("value").number() == Approx(95.84).epsilon(0.03));
  CHECK_THAT(outcome.out,
             Contains("fcc Ar melts at T_m = ") && Contains("by free energies, and at "));
  const std::string page = read_file(campaign.scratch.path("out/report/index.html"));
  CHECK_THAT(page, Contains("The phase diagram") && Contains("The switches") &&
                       !Contains("Z-method melting"));
}

TEST_CASE("Kills, threads and ranks change no byte of the free energies", "[long]") {
  const std::string pipeline = melting_argon(fcc, rough + R"(, "lattices": "hcp")");
  const std::string expected = tables_of(Campaign(pipeline), {"--threads", "1"});
  const Campaign killed(pipeline);
  Process job(killed.command({"--threads", "1", "--checkpoint-s", "0.01"}));
  killed.wait_for_rows("tasks");
  job.signal(SIGKILL);
  CHECK(job.wait().status == 128 + SIGKILL);
  CHECK(tables_of(killed, {"--threads", "3"}) == expected);
  CHECK(tables_of(killed, {"--partial"}) == expected);
#ifdef ZMELT_WITH_MPI
  CHECK(tables_of(Campaign(pipeline), {}, mpirun(3)) == expected);
#endif
}

TEST_CASE("A liquid that boils gives no G, and costs the other pressures nothing", "[long]") {
  const Campaign campaign(melting_argon(fcc, rough));
  const Outcome outcome = campaign.run(
      {"--set", fmt::format("/stages/phases/pressures_GPa=[{}, 0.09114]", GENERATE(-0.08, -5.0))});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("there is no melting point") && Contains("Cells of 108 atoms"));
  const std::vector<double> found_K = read_csv(campaign.scratch.path("out/phases/curve.csv"))
                                          .column("melting_temperature_K")
                                          .numbers;
  CHECK(std::isnan(found_K.at(0)));
  CHECK(found_K.at(1) == Approx(95.84).epsilon(0.05));
  CHECK(read_json(campaign.scratch.path("out/phases/summary.json")).at("atom_steps").number() <
        3e7);
}

TEST_CASE("A sweep gathers free energies, and does not call them the Z-method's", "[long]") {
  const Campaign campaign(melting_argon(
      fcc, rough,
      R"(, {"plugin": "sweep", "input": "phases", "setting": "/system/potential/epsilon_K", "values": [100, 140]})"));
  const Outcome outcome = campaign.run({});
  REQUIRE(outcome.status == 0);
  const std::vector<double> found_K = read_csv(campaign.scratch.path("out/sweep/sweep.csv"))
                                          .column("melting_temperature_K")
                                          .numbers;
  CHECK(found_K.at(1) > 1.15 * found_K.at(0));
  CHECK_THAT(outcome.out, !Contains("Z-method"));
}

TEST_CASE("Crystals that cannot be compared are refused before any work") {
  static const Scratch files;
  const auto [settings, message] = GENERATE(table<std::string, std::string>(
      {{R"("lattices": ["fcc", "bbc"])", "/lattices/1"},
       {R"("structures": "absent.cif")", "absent.cif"},
       {fmt::format(R"("structures": "{}")", source_path("pipelines/data/NiAl.cif")),
        "/structures/0: the file has \"Ni\", and the system's elements are"},
       {fmt::format(
            R"("structures": "{}")",
            files.write("twice",
                        "Ar\n1\n5 0 0\n0 5 0\n0 0 5\nAr\n3\nDirect\n0 0 0\n0 0 0\n.5 .5 .5\n")),
        "overlap"},
       {R"("budget_atom_steps": 1000)", "the budget is too small"}}));
  const Campaign campaign(melting_argon(fcc, ", " + settings));
  const Outcome outcome = campaign.run({});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK_FALSE(std::filesystem::exists(campaign.scratch.path("out")));
}

TEST_CASE("A compound's other crystals need its composition, and a solid solution is warned of",
          "[lammps-data]") {
  const Scratch scratch;
  const auto check = [&](const std::string& structure, const std::string& settings) {
    return run_zmelt(
        {"check",
         scratch.write(
             "p.json",
             fmt::format(
                 R"({{"system": {{"structure": "{}", "potential": {{"plugin": "eam", "file": "NiAlH_jea.eam.alloy"}},
        "integrator": {{"plugin": "beeman", "timestep_fs": 3}}}}, "stages": [{{"plugin": "free-energy" {}}}]}})",
                 structure, settings))});
  };
  const std::string b2 = source_path("pipelines/data/NiAl.cif");
  CHECK_THAT(check(b2, R"(, "lattices": "fcc")").err, Contains("they are for one element"));
  const std::string fcc_sites = "\nDirect\n.5 .5 0\n0 0 0\n.5 0 .5\n0 .5 .5\n";
  const std::string box = "alloy\n3.6\n1 0 0\n0 1 0\n0 0 1\nAl Ni\n";
  scratch.write("L12", box + "1 3" + fcc_sites);
  scratch.write("L10", box + "2 2" + fcc_sites);
  CHECK_THAT(check(b2, R"(, "structures": "L12")").err,
             Contains("only crystals of one composition"));
  CHECK(check(b2, R"(, "structures": "L10")").status == 0);

  std::string mixed =
      "256\nLattice=\"14.4 0 0 0 14.4 0 0 0 14.4\" Properties=species:S:1:pos:R:3\n";
  for (unsigned site = 0; site < 512; ++site) {
    const std::array place = {site % 8, site / 8 % 8, site / 64};
    if ((place[0] + place[1] + place[2]) % 2 == 0) {
      mixed += fmt::format("{} {} {} {}\n", site * site * 2654435761U % 1009 < 500 ? "Ni" : "Al",
                           1.8 * place[0], 1.8 * place[1], 1.8 * place[2]);
    }
  }
  CHECK_THAT(check(scratch.write("mixed.xyz", mixed), "").err,
             Contains("solid solution") && Contains("solidus"));
}

Value::List stages_of_melt(std::vector<std::string> arguments) {
  const Scratch scratch;
  arguments.insert(arguments.begin(), {"melt", "--partial", "--out", scratch.path("out")});
  const Outcome outcome = run_zmelt(arguments);
  INFO(outcome.err);
  REQUIRE(outcome.status != 2);
  return read_json(scratch.path("out/pipeline.json")).at("stages").list();
}

TEST_CASE("melt compares the usual lattices and confirms the winner, unless it is told otherwise",
          "[lammps-data]") {
  const Value::List both = stages_of_melt(
      {"Cu_u3.eam", "--set", "/stages/0/atoms=1500", "--set", "/stages/point/pressures_GPa=5"});
  CHECK(both.at(0).at("pressures_GPa").number() == 5);
  CHECK(both.at(0).at("lattices") == Value(Value::List{"fcc", "bcc", "hcp"}));
  CHECK(both.at(1).at("input").text() == "phases");
  // In the first release, this number stood for the stage "point".
  CHECK(both.at(1).at("atoms").number() == 1500);
  CHECK(stages_of_melt({"Cu_u3.eam", "--lattice", "bcc"}).at(0).find("lattices") == nullptr);
  CHECK(stages_of_melt({"Cu_u3.eam", "--method", "coexistence"}).at(0).at("name").text() ==
        "point");
  CHECK(
      stages_of_melt({source_path("tests/data/nep/morse-with-hole.txt")}).at(1).at("name").text() ==
      "report");
  const std::string b2 = source_path("pipelines/data/NiAl.cif");
  CHECK(stages_of_melt({"NiAlH_jea.eam.alloy", "--structure", b2, "--structure", b2})
            .at(0)
            .at("structures")
            .list()
            .size() == 1);
}

TEST_CASE("melt fits an EAM to any pair style, and finds its lattice", "[lammps-data]") {
  const std::vector<std::string> style = {"--pair-style", "eam/fs", "--pair-coeff",
                                          "* * Fe_mm.eam.fs Fe"};
  const auto with = [&](std::vector<std::string> more) {
    more.insert(more.end(), style.begin(), style.end());
    return more;
  };
  const Scratch scratch;
  run_zmelt(with({"melt", "--partial", "--out", scratch.path("out"), "--element", "Fe",
                  "--pressure-GPa", "3"}));
  const Value pipeline = read_json(scratch.path("out/pipeline.json"));
  const Value& lattice = pipeline.at("system").at("lattice");
  CHECK(lattice.at("type").text() == "bcc");
  CHECK(lattice.at("constant_A").number() == Approx(2.855).margin(0.01));
  const Value::List& stages = pipeline.at("stages").list();
  CHECK(stages.at(0).at("plugin").text() == "fit-eam");
  CHECK(stages.at(0).at("pressures_GPa") == stages.at(1).at("pressures_GPa"));
  CHECK(stages.at(1).at("input").text() == "fit");
  CHECK(stages.size() == 3);
  CHECK(stages_of_melt(with({"--element", "Fe", "--lattice", "bcc", "--lattice-constant-A", "2.9",
                             "--no-fit-eam"}))
            .size() == 2);

  for (const auto& [arguments, message] :
       {std::pair(with({"melt"}), "--element or --structure"),
        {with({"melt", "Fe_mm.eam.fs"}), "excludes"},
        {{"melt"}, "name a potential's file"},
        {{"melt", "--pair-style", "eam/fs", "--element", "Fe"}, "--pair-coeff"},
        {{"melt", "--pair-style", "python 3", "--pair-coeff", "* * a.b Fe", "--element", "Fe"},
         "ZMELT_LAMMPS_ALLOW"},
        {{"melt", "--pair-style", "eam\nshell date", "--pair-coeff", "* *", "--element", "Fe"},
         "is refused"},
        {{"melt", "Cu_u3.eam", "--fit-eam", "--method", "coexistence"}, "only free energies"},
        {{"melt", scratch.write("two.yace", "elements: [Al, Ni]\n")},
         "the file has \"Al\", \"Ni\""}}) {
    const Outcome outcome = run_zmelt(arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(message));
  }
}

}  // namespace
}  // namespace zmelt::test
