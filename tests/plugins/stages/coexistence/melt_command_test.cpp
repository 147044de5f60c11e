// The pipelines that `zmelt melt` writes, and its rows. With --partial, it simulates nothing.
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

Value system_of_melt(const Scratch& scratch, std::vector<std::string> arguments,
                     const std::vector<std::string>& environment = {}) {
  arguments.insert(arguments.begin(), {"melt", "--partial", "--out", scratch.path("out")});
  const Outcome outcome = run_zmelt(arguments, environment);
  INFO(outcome.err);
  REQUIRE(outcome.status != 2);
  return read_json(scratch.path("out/pipeline.json")).at("system");
}

TEST_CASE("A compound needs only its structure, and gets a step for its lighter atoms",
          "[lammps-data]") {
  const Value system = system_of_melt(
      Scratch(), {"NiAlH_jea.eam.alloy", "--structure", source_path("pipelines/data/NiAl.cif")},
      {"ZMELT_LAMMPS=/absent"});
  CHECK(system.at("potential").at("plugin").text() == "eam");
  CHECK(system.at("integrator").at("timestep_fs").number() <= 3);
}

TEST_CASE("For LAMMPS, the structure's elements are put in order", "[lammps-data]") {
  const Scratch scratch;
  const std::string box =
      "\n1\n4.36 0 0\n0 4.36 0\n0 0 4.36\n4 4\nDirect\n0 0 0\n.5 .5 0\n.5 0 .5\n0 .5 .5\n.25 .25 "
      ".25\n.75 .75 .25\n.75 .25 .75\n.25 .75 .75\n";
  CHECK(system_of_melt(Scratch(), {"SiC.tersoff", "--structure", scratch.write("a", "C Si" + box)})
            .at("pair_coeff")
            .list()
            .at(0)
            .text() == "* * SiC.tersoff C Si");
  const std::string unnamed = scratch.write("b", "a cell" + box);
  CHECK_THAT(run_zmelt({"melt", "SiC.tersoff", "--structure", unnamed}).err,
             Catch::Contains("name each type with --element"));
  CHECK(system_of_melt(Scratch(), {"SiC.tersoff", "--structure", unnamed, "--element", "Si,C"})
            .at("pair_coeff")
            .list()
            .at(0)
            .text() == "* * SiC.tersoff Si C");
}

TEST_CASE("A .sw file needs no LAMMPS, unless the folder or a --set is from there",
          "[lammps-data]") {
  CHECK(system_of_melt(Scratch(), {"Si.sw"}, {"ZMELT_LAMMPS=/absent"})
            .at("potential")
            .at("plugin")
            .text() == "stillinger-weber");
  const Scratch scratch;
  const Value in_lammps = system_of_melt(
      scratch, {"Si.sw", "--set", GENERATE("/system/timestep_fs=2", "/system/plugin=lammps")});
  CHECK(in_lammps.at("plugin").text() == "lammps");
  CHECK(system_of_melt(scratch, {"Si.sw"}) == in_lammps);
}

TEST_CASE("A lattice from a file's header is called a hint, if no other is tried",
          "[lammps-data]") {
  const Scratch scratch;
  const auto said = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {"melt", "--partial", "--out", scratch.path("out"), "Cu_u3.eam"});
    return run_zmelt(arguments).err;
  };
  CHECK_THAT(said({"--method", "coexistence"}),
             Catch::Contains("The crystal is taken to be fcc. That is only a hint"));
  CHECK_THAT(said({}), !Catch::Contains("hint"));
}

TEST_CASE("Coexistence stands in for free energies only where it has a value",
          "[lammps-data][long]") {
  const Scratch scratch;
  const std::string pressure_GPa = GENERATE("-40", "0");
  const Outcome outcome = run_zmelt(
      {"melt", "Cu_u3.eam", "--method", "both", "--lattice", "fcc", "--precision-K", "100",
       "--json", "--set", "/stages/phases/pressures_GPa=[-40]", "--set", "/stages/point/atoms=1000",
       "--set", "/stages/point/pressures_GPa=[" + pressure_GPa + "]", "--out",
       scratch.path("out")});
  const Value row = read_json(scratch.write("rows.json", outcome.out)).at("rows").list().back();
  const bool has_value = pressure_GPa == "0";
  CHECK(outcome.status == (has_value ? 0 : 1));
  CHECK(row.at("failure").is_null() == has_value);
  CHECK(row.at("method").text() == (has_value ? "coexistence" : "free-energy"));
}

}  // namespace
}  // namespace zmelt::test
