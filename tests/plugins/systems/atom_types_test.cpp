// Which atom is which element, in both systems. The expected energies are from LAMMPS alone.
#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/support.hpp"
#include "zmelt/system.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// The energy at rest, or the message that refuses the pipeline.
struct Verdict {
  double energy_eV = missing;
  std::string message;
};

Verdict verdict_on(const std::string& structure, const std::string& system) {
  const Scratch scratch;
  scratch.write("cell", structure);
  const std::string integrator = R"("integrator": {"plugin": "beeman", "timestep_fs": 1})";
  const Outcome outcome = scratch.run(
      fmt::format(
          R"({{"system": {{"structure": "cell", {}, {}}}, "stages": [{{"name": "t", "plugin": "trajectory", "steps": 0}}]}})",
          system,
          system.find("pair_style") == std::string::npos
              ? integrator
              : R"("plugin": "lammps", "timestep_fs": 1)"),
      {"--quiet"});
  CHECK((outcome.status == 0 || outcome.status == 2));
  return {outcome.status == 0
              ? read_json(scratch.path("out/t/summary.json")).at("initial_total_energy_eV").number()
              : missing,
          outcome.err};
}

/// Stishovite, with silicon first and no line of elements.
std::string silica(const std::string& title) {
  return title +
         "\n1\n4.18 0 0\n0 4.18 0\n0 0 2.67\n2 4\nDirect\n0 0 0\n.5 .5 .5\n.306 .306 0\n.694 .694 "
         "0\n.194 .806 .5\n.806 .194 .5\n";
}

/// An A₃B crystal. `names` is the POSCAR's line of elements.
std::string ordered_alloy(const std::string& names, const std::string& title = "alloy") {
  return title + "\n3.59\n1 0 0\n0 1 0\n0 0 1\n" + names +
         "\n3 1\nDirect\n.5 .5 0\n.5 0 .5\n0 .5 .5\n0 0 0\n";
}

std::string ordered_alloy_data(const std::string& masses) {
  return "alloy\n\n4 atoms\n2 atom types\n0 3.59 xlo xhi\n0 3.59 ylo yhi\n0 3.59 zlo zhi\n\n" +
         masses + "\nAtoms\n\n1 2 0 0 0\n2 1 1.795 1.795 0\n3 1 1.795 0 1.795\n4 1 0 1.795 1.795\n";
}

const std::string repeats = R"("cells": [3, 3, 4], )";
const std::string built_in =
    repeats + R"("potential": {"plugin": "eam", "file": "CuNi.eam.alloy"})";
std::string in_lammps(const std::string& elements, const std::string& file = "CuNi.eam.alloy") {
  return fmt::format(R"({}"pair_style": "eam/alloy", "pair_coeff": "* * {} {}")", repeats, file,
                     elements);
}
constexpr double cu3_ni_eV = -539.4445;

TEST_CASE("Labels, a title or masses each name the elements, alike in both systems",
          "[lammps-data]") {
  const std::string system = GENERATE(as<std::string>(), built_in, in_lammps("Cu Ni"));
  const std::string structure = GENERATE(
      ordered_alloy("Cu Ni"), ordered_alloy("cu_pv NI", "Ni Cu"), ordered_alloy("", "Cu Ni"),
      ordered_alloy("", "NiCu3 relaxed"), ordered_alloy("Type_0 Type_1", "Cu3 Ni1"),
      ordered_alloy_data("Masses\n\n1 63.55\n2 58.69\n"));
  CAPTURE(system, structure);
  const Verdict found = verdict_on(structure, system);
  CHECK(found.energy_eV == Approx(cu3_ni_eV).margin(0.002));
  CHECK_THAT(found.message, !Contains("warning"));
}

TEST_CASE("Numbered labels stay apart, and \"elements\" names them in their order",
          "[lammps-data]") {
  const std::string system =
      GENERATE(as<std::string>(), built_in, in_lammps("Cu Ni")) + R"(, "elements": ["Cu", "Ni"])";
  const std::string structure =
      GENERATE(ordered_alloy("Type_0 Type_1", "Type_03 Type_11"), ordered_alloy_data(""),
               "4\nLattice=\"3.59 3.59 3.59\"\nType_1 0 0 0\nType_0 1.795 1.795 0\nType_0 1.795 0 "
               "1.795\nType_0 0 1.795 1.795\n");
  CAPTURE(system, structure);
  CHECK(verdict_on(structure, system).energy_eV == Approx(cu3_ni_eV).margin(0.002));
}

TEST_CASE("A title or masses that show swapped types are refused, with both elements",
          "[lammps-data]") {
  const std::string system =
      GENERATE(as<std::string>(), built_in + R"(, "elements": ["Ni", "Cu"])", in_lammps("Ni Cu"));
  const auto [structure, source] = GENERATE(table<std::string, std::string>(
      {{ordered_alloy("", "Cu Ni"), "title"},
       {ordered_alloy("", "Cu3Ni"), "title"},
       {ordered_alloy_data("Masses\n\n1 63.55\n2 58.69\n"), "mass"}}));
  const Verdict found = verdict_on(structure, system);
  CHECK(std::isnan(found.energy_eV));
  CHECK_THAT(found.message,
             Contains("type 1 is taken for Ni, but the structure's " + source + " says Cu"));
}

TEST_CASE("Silica never runs as Si₂O", "[lammps-data]") {
  const std::string title =
      GENERATE("Si O", "SiO2 P3221", "alpha-SiO2", "quartz O2Si", "cell of Si2 O4");
  const std::string tersoff =
      repeats + R"("pair_style": "tersoff", "pair_coeff": "* * SiO.tersoff )";
  CHECK_THAT(verdict_on(silica(title), tersoff + R"(O Si", "elements": ["O", "Si"])").message,
             Contains("taken for O, but the structure's title says Si"));
  CHECK(verdict_on(silica(title), tersoff + R"(Si O")").energy_eV ==
        Approx(-1304.2755).margin(1e-3));
}

TEST_CASE("A title for other elements draws a warning, and one without an order is passed",
          "[lammps-data]") {
  const Verdict other = verdict_on(ordered_alloy("", "Ag Au"), in_lammps("Cu Ni"));
  CHECK(other.energy_eV == Approx(cu3_ni_eV).margin(0.002));
  CHECK_THAT(other.message, Contains("warning") && Contains("title says Ag"));
  CHECK(verdict_on(ordered_alloy("", GENERATE("NiCu", "Ni-Cu alloy", "a Ni Cu alloy")),
                   in_lammps("Cu Ni"))
            .energy_eV == Approx(cu3_ni_eV).margin(0.002));
}

TEST_CASE("A potential's labels with a suffix count as their elements", "[lammps-data]") {
  const Scratch scratch;
  std::string text = read_file("/usr/share/lammps/potentials/CuNi.eam.alloy");
  const std::size_t names =
      text.find(" Ni", text.find('\n', text.find('\n', text.find('\n') + 1) + 1));
  const std::string file = scratch.write(
      "suffix.eam.alloy", text.replace(names, text.find('\n', names) - names, " NiS CuS"));
  CHECK_THAT(verdict_on(ordered_alloy("Cu Ni"), in_lammps("NiS CuS", file)).message,
             Contains("needs Ni as atom type 1, but that is Cu"));
  const std::string system =
      GENERATE(0, 1) == 0
          ? in_lammps("CuS NiS", file)
          : repeats + fmt::format(R"("potential": {{"plugin": "eam", "file": "{}"}})", file);
  CHECK(verdict_on(ordered_alloy("Cu Ni"), system).energy_eV == Approx(cu3_ni_eV).margin(0.002));
}

TEST_CASE("A cell that the potential cannot be matched to is refused with the cause",
          "[lammps-data]") {
  const std::string copper = R"("potential": {"plugin": "eam", "file": "Cu_mishin1.eam.alloy"})";
  const std::string argon =
      R"("potential": {"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 2.4, "cutoff_A": 6})";
  const auto [structure, system, message] =
      GENERATE_COPY(table<std::string, std::string, std::string>(
          {{ordered_alloy("Type_0 Type_1"), copper, R"(name each type of atom in "elements")"},
           {ordered_alloy_data(""), built_in, "nothing shows the element of type 1"},
           {ordered_alloy("Cu Ni"), copper, "the cell has atoms of Ni"},
           {ordered_alloy("Ar Kr"), argon, R"(the potential "by-pair")"},
           {ordered_alloy("Cu Ni"), built_in + R"(, "mass_amu": 60)",
            "it is for a cell of one element"},
           {ordered_alloy("Ga Si"),
            R"("potential": {"plugin": "stillinger-weber", "file": "GaN.sw"})",
            "the cell has atoms of Si"},
           {ordered_alloy("Cu Cu"), in_lammps("Cu Ni"),
            "names 2 elements, and LAMMPS needs exactly one for each atom type, of which there is "
            "1"}}));
  const Verdict found = verdict_on(structure, system);
  CHECK(std::isnan(found.energy_eV));
  CHECK_THAT(found.message, Contains(message));
}

TEST_CASE("The built-in system takes a data file whose first type has no atoms", "[lammps-data]") {
  const std::string nickel =
      "Ni\n\n2 atoms\n2 atom types\n0 2.8 xlo xhi\n0 2.8 ylo yhi\n0 2.8 zlo zhi\n\nMasses\n\n1 "
      "63.55\n2 58.69\n\nAtoms\n\n1 2 0 0 0\n2 2 1.4 1.4 1.4\n";
  CHECK(verdict_on(nickel, built_in).energy_eV ==
        Approx(verdict_on(nickel, in_lammps("Cu Ni") + R"(, "elements": ["Cu", "Ni"])").energy_eV));
}

TEST_CASE("A type without a label answers to X1 and to its element in \"masses_amu\"",
          "[lammps-data]") {
  CHECK(verdict_on(ordered_alloy_data(""),
                   in_lammps("Cu Ni") + R"(, "masses_amu": {"X1": 63, "Ni": 59})")
            .energy_eV == Approx(cu3_ni_eV).margin(0.002));
}

}  // namespace
}  // namespace zmelt::test
