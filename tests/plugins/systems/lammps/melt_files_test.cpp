// How `zmelt melt` takes three-body files. With --partial, it simulates nothing.
#include "support/lammps.hpp"
#include "systems.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// Runs in the scratch folder, so that the output folder is the default one.
Outcome melt_in(const Scratch& scratch, const std::string& file) {
  return Process({"sh", "-c", R"(cd "$1" && exec "$0" melt "$2" --partial --method coexistence)",
                  zmelt_path(), scratch.path(""), file})
      .wait();
}

Value system_in(const Scratch& scratch, const std::string& folder) {
  return read_json(scratch.path("results/" + folder + "/pipeline.json")).at("system");
}

std::string copy_of(const Scratch& scratch, const std::string& potential, const std::string& name) {
  return scratch.write(name, read_file(lammps_potentials + potential));
}

TEST_CASE("melt takes a file's form from its parameters", "[lammps-data]") {
  const Scratch scratch;
  copy_of(scratch, "Si.tersoff.mod", "x.tersoff");
  CHECK_THAT(melt_in(scratch, "x.tersoff").err, Contains("for the style tersoff/mod"));
  CHECK(system_in(scratch, "x").at("pair_style").text() == "tersoff/mod");
}

TEST_CASE("melt takes a file that is gzipped and has a space in its name", "[lammps-data]") {
  const std::string name = GENERATE("Si.sw", "Si.tersoff");
  const Scratch scratch;
  REQUIRE(Process({"gzip", copy_of(scratch, name, "my " + name)}).wait().status == 0);
  const Outcome outcome = melt_in(scratch, "my " + name + ".gz");
  INFO(outcome.err);
  REQUIRE(outcome.status != 2);
  const Outcome run = run_zmelt({"run", scratch.path("results/my Si/pipeline.json"), "--out",
                                 scratch.path("out"), "--set", "/stages=[" + at_rest + "]"});
  REQUIRE(run.status == 0);
  // The cohesive energies of the two papers.
  CHECK(energy_in(scratch) / 512 == Approx(name == "Si.sw" ? -4.3366 : -4.63).epsilon(2e-4));
}

TEST_CASE("Each potential gets a folder, and comes back to it", "[lammps-data]") {
  const Scratch scratch;
  const std::string potential = read_file(lammps_potentials + "Si.sw");
  const std::array files = {scratch.write("a/Si.sw", potential),
                            scratch.write("a/Si.txt", potential),
                            scratch.write("b/Si.sw", potential + "# another\n")};
  const std::array folders = {"Si", "Si.txt", "Si.sw"};
  for (const std::size_t i : {0U, 1U, 2U, 0U, 2U}) {
    CHECK(melt_in(scratch, files[i]).status != 2);
    CHECK(system_in(scratch, folders[i]).at("potential").at("file").text() == files[i]);
  }
  // A file that has moved is still the same.
  std::filesystem::rename(scratch.path("a"), scratch.path("c"));
  melt_in(scratch, "c/Si.sw");
  CHECK_THAT(system_in(scratch, "Si").at("potential").at("file").text(), Contains("c/Si.sw"));
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path("results")), {}) == 3);
}

TEST_CASE("melt says which name LAMMPS needs for an ACE file") {
  const Scratch scratch;
  scratch.write("model.txt", "elements: [Cu]\nE0: [0]\n");
  CHECK_THAT(melt_in(scratch, "model.txt").err, Contains("its name ends in .yace"));
}

}  // namespace
}  // namespace zmelt::test
