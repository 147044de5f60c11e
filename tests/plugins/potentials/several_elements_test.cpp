// Alloys, mixtures and many-body potentials against LAMMPS.
#include <fmt/ranges.h>

#include <map>

#include "potential_files/sw_file.hpp"
#include "support/eam_files.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::test {
namespace {

Comparison eam_alloy(const std::string& file, const Atoms& atoms) {
  return {fmt::format(R"({{"plugin": "eam", "file": "{}"}})", file),
          fmt::format("pair_style eam/{}\npair_coeff * * {} {}", file.substr(file.rfind('.') + 1),
                      lammps_potentials + file, fmt::join(atoms.elements, " ")),
          atoms};
}

Comparison stillinger_weber(const std::string& path, const Atoms& atoms) {
  return {fmt::format(R"({{"plugin": "stillinger-weber", "file": "{}"}})", path),
          fmt::format("pair_style sw\npair_coeff * * {} {}", path, fmt::join(atoms.elements, " ")),
          atoms};
}

/// Each pair has its own form and cutoff.
Comparison argon_krypton() {
  return {R"({"plugin": "by-pair", "pairs": [
      {"elements": ["Ar", "Ar"], "potential": {"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 3.4, "cutoff_A": 7}},
      {"elements": ["Kr", "Kr"], "potential": {"plugin": "lennard-jones", "epsilon_K": 170, "sigma_A": 3.6, "cutoff_A": 9}},
      {"elements": ["kr", "Ar"], "potential": {"plugin": "morse", "depth_eV": 0.012, "alpha_per_A": 1.6, "distance_A": 3.9, "cutoff_A": 6}}]})",
          fmt::format("pair_style hybrid lj/cut 9 morse 6\npair_coeff 1 1 lj/cut {} 3.6 "
                      "9\npair_coeff 2 2 lj/cut {} 3.4 7\npair_coeff 1 2 morse 0.012 1.6 3.9",
                      170 * boltzmann_eV_per_K, 120 * boltzmann_eV_per_K),
          random_alloy({"Kr", "Ar"}, 5.2)};
}

TEST_CASE("A random alloy matches LAMMPS with every installed file of several elements",
          "[long][lammps-data]") {
  std::map<std::string, std::vector<Metal>> by_file;
  for (const Metal& metal : installed_metals) {
    by_file[metal.file].push_back(metal);
  }
  std::vector<Comparison> comparisons;
  for (const auto& [file, metals] : by_file) {
    std::vector<std::string> elements;
    double constant_A = 0;
    // The cell's order of elements is not the file's.
    for (auto metal = metals.rbegin(); metal != metals.rend(); ++metal) {
      elements.push_back(metal->element);
      constant_A += metal->constant_A * (metal->lattice == "bcc" ? std::cbrt(2) : 1) /
                    static_cast<double>(metals.size());
    }
    if (metals.size() > 1) {
      comparisons.push_back(eam_alloy(file, random_alloy(elements, constant_A)));
    }
  }
  CHECK(comparisons.size() == 11);
  compare_with_lammps(comparisons, {.oracle = 1e-9, .vector = 2e-4});
}

TEST_CASE("So do two of a file's three elements, in a cell smaller than the cutoff",
          "[lammps-data]") {
  compare_with_lammps({eam_alloy("NiAlH_jea.eam.fs", random_alloy({"H", "Ni"}, 3.3, {1, 2, 3}))},
                      {.oracle = 1e-9, .vector = 2e-4});
}

TEST_CASE("A mixture of pair potentials matches LAMMPS") {
  compare_with_lammps({argon_krypton()}, {.oracle = 1e-10, .vector = 2e-5});
}

TEST_CASE("Stillinger-Weber matches LAMMPS with every installed file", "[lammps-data]") {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(lammps_potentials)) {
    if (entry.path().extension() == ".sw") {
      text::LineReader lines(entry.path());
      const potential_files::SwFile file = potential_files::read_sw_file(lines);
      const std::vector<std::string> elements(file.elements.rbegin(), file.elements.rend());
      // One file rounds the entries (i, j, k) and (i, k, j) differently, so that LAMMPS's own
      // result depends on the order of its list.
      double asymmetry = 0;
      for (const auto& [of, one] : file.entries) {
        const potential_files::SwEntry& other = file.entry(of[0], of[2], of[1]);
        asymmetry =
            std::max(asymmetry,
                     std::abs(one.lambda * one.epsilon_eV / (other.lambda * other.epsilon_eV) - 1));
      }
      CHECK(asymmetry < 1e-5);
      compare_with_lammps(
          {stillinger_weber(entry.path(),
                            random_alloy(elements, 1.75 * file.entry(0, 0, 0).sigma_A))},
          {.oracle = 1e-9 + asymmetry, .vector = 1e-9 + asymmetry});
      ++files;
    }
  }
  CHECK(files >= 4);
}

TEST_CASE("So it does with any powers and a tolerance, and where atoms meet their own images") {
  const Scratch scratch;
  const std::string file =
      scratch.write("odd.sw", "Si Si Si 2.2 2.1 1.9 21 0.8 -0.4\n7 0.6 4.5 0.5 0.005\n");
  compare_with_lammps({stillinger_weber(file, random_alloy({"Si"}, 4)),
                       stillinger_weber(file, random_alloy({"Si"}, 3.5, {1, 2, 3}))},
                      {.oracle = 1e-9, .vector = 1e-9});
}

TEST_CASE("The example of a many-body plugin matches LAMMPS's Tersoff silicon", "[lammps-data]") {
  compare_with_lammps({{R"("tersoff-silicon")",
                        "pair_style tersoff\npair_coeff * * " + lammps_potentials + "Si.tersoff Si",
                        random_alloy({"Si"}, 4.1)}},
                      {.oracle = 1e-9, .vector = 1e-9}, test_plugin_folder("tersoff"));
}

TEST_CASE("The pressure tensor of each kind of mixture matches LAMMPS's", "[lammps-data]") {
  const std::vector comparisons = {
      eam_alloy("CuNi.eam.alloy", random_alloy({"Cu", "Ni"}, 3.57)),
      eam_alloy("CuZr_mm.eam.fs", random_alloy({"Zr", "Cu"}, 4.1)),
      stillinger_weber(lammps_potentials + "GaN.sw", random_alloy({"N", "Ga"}, 3.4)),
      argon_krypton()};
  std::vector<LammpsJob> jobs(comparisons.size());
  std::ranges::transform(comparisons, jobs.begin(), [](const Comparison& each) {
    return LammpsJob{each.atoms, each.pair_commands};
  });
  const std::vector<Statics> references = lammps_statics(jobs);
  for (const std::string& kernel : kernel_names()) {
    setenv("ZMELT_VECTOR_TARGET", kernel == "double" ? "" : kernel.c_str(), 1);
    for (std::size_t i = 0; i < comparisons.size(); ++i) {
      CAPTURE(kernel, comparisons[i].potential);
      const Scratch scratch;
      const auto system = create<System>(fmt::format(
          R"({{"plugin": "molecular-dynamics", "structure": "{}", "potential": {}, "precision": "{}",
               "integrator": {{"plugin": "beeman", "timestep_fs": 1}}}})",
          scratch.write("cell.xyz", as_extended_xyz(comparisons[i].atoms)),
          comparisons[i].potential, kernel == "double" ? "double" : "mixed"));
      const CoupledSample found =
          system->coupling()->start_coupled(system->start(0, 0, 0)->snapshot(), 0, 0)->sample();
      for (std::size_t component = 0; component < 6; ++component) {
        CHECK(found.pressure_GPa[component] ==
              Approx(references[i].pressure_tensor_GPa[component])
                  .epsilon(0)
                  .margin(1e-4 * std::abs(references[i].pressure_GPa)));
      }
    }
  }
  unsetenv("ZMELT_VECTOR_TARGET");
}

TEST_CASE("by-pair refuses a list that is incomplete, repeated or not of pair potentials",
          "[lammps-data]") {
  const auto entry =
      [](const char* elements,
         const char* potential =
             R"({"plugin": "lennard-jones", "epsilon_K": 120, "sigma_A": 3.4, "cutoff_A": 7})") {
        return fmt::format(R"({{"elements": [{}], "potential": {}}})", elements, potential);
      };
  const auto [pairs, message] = GENERATE_COPY(table<std::string, std::string>(
      {{entry(R"("Ar", "Ar")") + "," + entry(R"("Kr", "Kr")"), R"(no entry for "Ar" and "Kr")"},
       {entry(R"("Ar", "Kr")") + "," + entry(R"("KR", "Ar")"),
        "/pairs/1/elements: an earlier entry"},
       {entry(R"("Cu", "Cu")", R"({"plugin": "eam", "file": "Cu_u3.eam"})"),
        "not a pair potential"},
       {entry(R"("Si", "Si")", R"({"plugin": "stillinger-weber", "file": "Si.sw"})"),
        "not a pair potential"}}));
  CHECK_THROWS_WITH(create<Potential>(R"({"plugin": "by-pair", "pairs": [)" + pairs + "]}"),
                    Catch::Contains(message));
}

}  // namespace
}  // namespace zmelt::test
