#include <fmt/format.h>

#include <cmath>
#include <random>
#include <sstream>

#include "support/catch.hpp"
#include "support/lammps.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

std::string nep_data(const std::string& name) { return source_path("tests/data/nep/" + name); }

/// The structure at rest, on the oracle or on one vector target.
CellEvaluation evaluate_with(const std::string& model, const std::string& structure,
                             const std::string& kernel) {
  setenv("ZMELT_VECTOR_TARGET", kernel == "double" ? "" : kernel.c_str(), 1);
  const auto system = create<System>(fmt::format(
      R"({{"plugin": "molecular-dynamics", "structure": "{}", "potential": {{"plugin": "nep", "file": "{}"}},
           "precision": "{}", "integrator": {{"plugin": "beeman", "timestep_fs": 1}}}})",
      structure, model, kernel == "double" ? "double" : "mixed"));
  unsetenv("ZMELT_VECTOR_TARGET");
  const auto run = system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 0, 0);
  return run->evaluate_cell(run->portable_state());
}

/// From the header and the rows of a file that NEP_CPU's results were written to.
CellEvaluation results_in(const std::string& structure) {
  const std::string text = read_file(structure);
  const Snapshot frame = read_final_frame(structure);
  std::istringstream in(text.substr(text.find("virial=\"") + 8));
  std::array<double, 9> virial_eV = {};
  std::ranges::for_each(virial_eV, [&](double& each) { in >> each; });
  const double GPa_per_eV = GPa_per_eV_per_A3 / (frame.box_A[0] * frame.box_A[1] * frame.box_A[2]);
  CellEvaluation results{std::stod(text.substr(text.find("energy=") + 7)), frame.forces_eV_per_A};
  std::ranges::transform(std::array<std::size_t, 6>{0, 4, 8, 1, 2, 5}, results.pressure_GPa.begin(),
                         [&](std::size_t i) { return virial_eV[i] * GPa_per_eV; });
  return results;
}

/// The reference files have 8 decimals. With ZMELT_PRINT_ERRORS set, it prints the largest errors,
/// as shares of what is allowed.
void check_close(const CellEvaluation& found, const CellEvaluation& expected,
                 const std::string& structure, const std::string& kernel) {
  const bool is_double = kernel == "double";
  const auto atoms = static_cast<double>(expected.forces_eV_per_A.size());
  const Vector3 box_A = read_final_frame(structure).box_A;
  const double eV_per_GPa = box_A[0] * box_A[1] * box_A[2] / GPa_per_eV_per_A3;
  const double allowed_eV = is_double ? 1e-8 : 2e-5 * atoms;
  std::array<double, 3> worst = {
      std::abs(found.potential_energy_eV - expected.potential_energy_eV) / allowed_eV};
  for (std::size_t i = 0; i < 6; ++i) {
    worst[1] = std::max(worst[1], std::abs(found.pressure_GPa[i] - expected.pressure_GPa[i]) *
                                      eV_per_GPa / allowed_eV);
  }
  REQUIRE(found.forces_eV_per_A.size() == expected.forces_eV_per_A.size());
  for (std::size_t atom = 0; atom < expected.forces_eV_per_A.size(); ++atom) {
    const auto [x, y, z] = expected.forces_eV_per_A[atom];
    const Vector3& own = found.forces_eV_per_A[atom];
    worst[2] = std::max(worst[2], std::hypot(own[0] - x, own[1] - y, own[2] - z) /
                                      (is_double ? 1e-8 : 2e-4 + 5e-5 * std::hypot(x, y, z)));
  }
  CAPTURE(structure, kernel, worst);
  CHECK(std::ranges::max(worst) < 1);
  if (std::getenv("ZMELT_PRINT_ERRORS") != nullptr) {
    fmt::print("{} {}: energy {:.2g} virial {:.2g} force {:.2g}\n", structure, kernel, worst[0],
               worst[1], worst[2]);
  }
}

void check_against_nep_cpu(const std::string& stem) {
  for (const std::string& kernel : kernel_names()) {
    check_close(evaluate_with(stem + ".txt", stem + ".xyz", kernel), results_in(stem + ".xyz"),
                stem + ".xyz", kernel);
  }
}

TEST_CASE("NEP matches NEP_CPU in each form of its file") {
  check_against_nep_cpu(nep_data(GENERATE("one-element", "three-elements-zbl", "version-3",
                                          "version-5-fitted-zbl", "own-cutoffs")));
}

TEST_CASE("So does each NAME.txt with a NAME.xyz in the folder ZMELT_NEP_CELLS", "[.nep-cells]") {
  const char* folder = std::getenv("ZMELT_NEP_CELLS");
  int cells = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder == nullptr ? "." : folder)) {
    if (entry.path().extension() == ".xyz") {
      check_against_nep_cpu(std::filesystem::path(entry).replace_extension());
      ++cells;
    }
  }
  CHECK(cells > 0);
}

TEST_CASE(
    "The vector code matches the plain one for any sizes, and for some of a file's elements") {
  const unsigned seed = GENERATE(range(0U, 9U));
  std::mt19937 random(seed);
  const auto up_to = [&](std::size_t most) { return random() % (most + 1); };
  const std::array n_max = {up_to(13), up_to(7)};
  const std::array basis_size = {up_to(16), up_to(16)};
  const std::array flags = {up_to(1), up_to(1)};
  const std::size_t neurons = 1 + up_to(25);
  // The seed is l_max. The angular cutoff may be the longer one.
  std::string text = fmt::format(
      "nep4_zbl 3 O Cu Ni\nzbl 1 2.5 0.9\ncutoff {} {} 1 1\nn_max {} {}\nbasis_size {} {}\nl_max "
      "{} {} {}\nANN {} 0\n",
      4 + up_to(2), 3 + up_to(2), n_max[0], n_max[1], basis_size[0], basis_size[1], seed, flags[0],
      flags[1], neurons);
  CAPTURE(text);
  const std::size_t size = n_max[0] + 1 + (n_max[1] + 1) * (seed + flags[0] + flags[1]);
  const std::size_t numbers =
      3 * neurons * (size + 2) + 1 +
      9 * ((n_max[0] + 1) * (basis_size[0] + 1) + (n_max[1] + 1) * (basis_size[1] + 1)) + size;
  for (std::size_t i = 0; i < numbers; ++i) {
    text += fmt::format("{}\n", std::uniform_real_distribution(-0.4, 0.4)(random));
  }
  const Scratch scratch;
  const std::string model = scratch.write("nep.txt", text);
  const std::string structure =
      scratch.write("cell.xyz", as_extended_xyz(random_alloy({"Ni", "O"}, 3.4, {1, 2, 3})));
  const CellEvaluation expected = evaluate_with(model, structure, "double");
  const std::vector<std::string> kernels = kernel_names();
  for (const std::string& kernel : std::span(kernels).subspan(1)) {
    check_close(evaluate_with(model, structure, kernel), expected, structure, kernel);
  }
}

TEST_CASE("A NEP without one of the cell's elements is refused") {
  CHECK_THROWS_WITH(evaluate_with(nep_data("version-3.txt"), nep_data("one-element.xyz"), "double"),
                    Contains(R"(it is for "Pb", "Te", but the cell has atoms of Cu)"));
}

TEST_CASE("melt knows a NEP by its content, and finds its lattice and a timestep") {
  const Scratch scratch;
  const std::string model = scratch.write("model.sw", read_file(nep_data("morse-with-hole.txt")));
  const auto system_of = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"melt", model, "--partial", "--out", scratch.path("out")});
    std::filesystem::remove_all(scratch.path("out"));
    const Outcome outcome = run_zmelt(arguments);
    INFO(outcome.err);
    REQUIRE(outcome.status != 2);
    return read_json(scratch.path("out/pipeline.json")).at("system");
  };
  const Value system = system_of({"--lattice", "fcc"});
  CHECK(system.at("potential").at("plugin").text() == "nep");
  CHECK(system.at("integrator").at("timestep_fs").number() == Approx(4).margin(1));
  const Statics at_rest =
      zmelt_statics(scratch,
                    fmt::format(R"("potential": {{"plugin": "nep", "file": "{}"}},
      "lattice": {{"type": "fcc", "cells": [2, 2, 2], "constant_A": {}}})",
                                model, system.at("lattice").at("constant_A").number()),
                    "double");
  // With copper's bulk modulus, that is 0.25% of the lattice constant.
  CHECK(at_rest.pressure_GPa == Approx(0).margin(1));
  // A pair potential prefers a close packing.
  CHECK_THAT(system_of({}).at("lattice").at("type").text(),
             Catch::Equals("fcc") || Catch::Equals("hcp"));
  CHECK(
      system_of({"--structure", nep_data("one-element.xyz")}).at("potential").at("plugin").text() ==
      "nep");
}

TEST_CASE("melt finds a lattice's first minimum, however low the barrier to a hole behind it") {
  const Scratch scratch;
  const auto constant_A = [&](const std::string& weight) {
    std::string model = read_file(nep_data("morse-with-hole.txt"));
    model.replace(model.find("1.00000000e+02"), 14, weight);
    run_zmelt({"melt", scratch.write("model", model), "--lattice", "fcc", "--partial", "--out",
               scratch.path(weight)});
    return read_json(scratch.path(weight + "/pipeline.json"))
        .at("system")
        .at("lattice")
        .at("constant_A")
        .number();
  };
  CHECK(constant_A("5") == Approx(constant_A("100")).epsilon(0.002));
}

TEST_CASE("A NEP crystal melts by the Z-method, and a run that falls into a hole is no result") {
  const Scratch scratch;
  const std::string pipeline =
      fmt::format(R"({{"system": {{"potential": {{"plugin": "nep", "file": "{}"}},
      "lattice": {{"type": "fcc", "constant_A": 4.05, "cells": [3, 3, 3]}}, "integrator": {{"plugin": "beeman", "timestep_fs": 2}}}},
      "stages": [{{"name": "melts", "plugin": "ensemble", "initial_temperatures_K": [500, 3500], "runs": 1, "window_ps": 3}}]}})",
                  nep_data("morse-with-hole.txt"));
  REQUIRE(scratch.run(pipeline).status == 0);
  CHECK(read_csv(scratch.path("out/melts/runs.csv")).column("melted").numbers ==
        std::vector<double>{0, 1});
  const Outcome outcome =
      scratch.run(pipeline, {"--set", "/stages/melts/initial_temperatures_K=12000", "--fresh"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("two atoms have collapsed onto each other"));
  CHECK_FALSE(std::filesystem::exists(scratch.path("out/melts/runs.csv")));
}

}  // namespace
}  // namespace zmelt::test
