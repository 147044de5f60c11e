#include "support/lammps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

#include "vector_target/vector_target.hpp"

namespace zmelt::test {
namespace {

std::istream& operator>>(std::istream& in, Vector3& vector) {
  return in >> vector[0] >> vector[1] >> vector[2];
}

}  // namespace

Atoms disordered_cell(const std::string& lattice, double constant_A, std::array<int, 3> cells,
                      std::size_t vacancies, std::uint32_t seed) {
  const std::vector<Vector3> basis =
      lattice == "bcc"
          ? std::vector<Vector3>{{0, 0, 0}, {0.5, 0.5, 0.5}}
          : std::vector<Vector3>{{0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0.5}, {0, 0.5, 0.5}};
  const double reach = 0.1 * std::hypot(basis[1][0], basis[1][1], basis[1][2]);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-reach, reach);
  Atoms atoms{{cells[0] * constant_A, cells[1] * constant_A, cells[2] * constant_A}, {}};
  for (int i = 0; i < cells[0] * cells[1] * cells[2]; ++i) {
    const std::array corner = {i % cells[0], i / cells[0] % cells[1], i / cells[0] / cells[1]};
    for (Vector3 site : basis) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        site[axis] = (corner[axis] + site[axis] + shift(random)) * constant_A;
      }
      atoms.positions_A.push_back(site);
    }
  }
  std::shuffle(atoms.positions_A.begin(), atoms.positions_A.end(), random);
  atoms.positions_A.resize(atoms.positions_A.size() - vacancies);
  return atoms;
}

Atoms random_alloy(const std::vector<std::string>& elements, double constant_A,
                   std::array<int, 3> cells) {
  Atoms atoms = disordered_cell("fcc", constant_A, cells, 1);
  atoms.elements = elements;
  return atoms;
}

std::string as_extended_xyz(const Atoms& atoms) {
  std::string text = fmt::format("{}\nLattice=\"{} 0 0 0 {} 0 0 0 {}\"\n", atoms.positions_A.size(),
                                 atoms.box_A[0], atoms.box_A[1], atoms.box_A[2]);
  for (std::size_t i = 0; i < atoms.positions_A.size(); ++i) {
    text += fmt::format("{} {}\n", atoms.elements[i % atoms.elements.size()],
                        fmt::join(atoms.positions_A[i], " "));
  }
  return text;
}

std::string as_lammps_data(const Atoms& atoms) {
  std::string text = fmt::format(
      "cell\n\n{} atoms\n{} atom types\n0 {} xlo xhi\n0 {} ylo yhi\n0 {} zlo zhi\n\nAtoms\n\n",
      atoms.positions_A.size(), atoms.elements.size(), atoms.box_A[0], atoms.box_A[1],
      atoms.box_A[2]);
  for (std::size_t i = 0; i < atoms.positions_A.size(); ++i) {
    text += fmt::format("{} {} {}\n", i + 1, i % atoms.elements.size() + 1,
                        fmt::join(atoms.positions_A[i], " "));
  }
  return text;
}

std::string run_lammps(const std::string& script) {
  const Scratch scratch;
  // Without these settings, Open MPI spends most of a second on a daemon and on finding networks.
  const Outcome outcome =
      Process({"lmp", "-nocite", "-log", "none", "-in", scratch.write("in.lmp", script)},
              {"OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self"})
          .wait();
  if (outcome.status != 0) {
    throw Error("LAMMPS failed:\n" + outcome.out + outcome.err);
  }
  return outcome.out;
}

std::vector<Statics> lammps_statics(const std::vector<LammpsJob>& jobs) {
  const Scratch scratch;
  std::string script;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    script += fmt::format(
        "clear\nunits metal\nread_data {0}\nmass * 1\n{1}\nneighbor 0.1 bin\nthermo_style custom "
        "pe press pxx pyy pzz pxy pxz pyz\nrun 0\n"
        "print \"$(pe:%.17g) $(press:%.17g) $(pxx) $(pyy) $(pzz) $(pxy) $(pxz) $(pyz)\" file "
        "{0}.thermo\n"
        "write_dump all custom {0}.dump fx fy fz modify sort id header no format float %.17g\n",
        scratch.write(std::to_string(i), as_lammps_data(jobs[i].atoms)), jobs[i].pair_commands);
  }
  run_lammps(script);
  std::vector<Statics> results(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const std::string stem = scratch.path(std::to_string(i));
    std::istringstream in(read_file(stem + ".thermo") + read_file(stem + ".dump"));
    double pressure_bar = 0;
    in >> results[i].energy_eV >> pressure_bar;
    results[i].pressure_GPa = pressure_bar / 1e4;
    for (double& component : results[i].pressure_tensor_GPa) {
      in >> pressure_bar;
      component = pressure_bar / 1e4;
    }
    for (Vector3 force = {}; in >> force;) {
      results[i].forces_eV_per_A.push_back(force);
    }
  }
  return results;
}

std::vector<std::string> kernel_names() {
  std::vector<std::string> names = {"double"};
  for (const VectorTarget target : available_vector_targets()) {
    names.push_back(name_of(target));
  }
  return names;
}

Statics zmelt_statics(const Scratch& scratch, const std::string& system, const std::string& kernel,
                      const std::string& plugin_path) {
  const bool is_double = kernel == "double";
  std::filesystem::remove_all(scratch.path("out"));
  const Outcome outcome = scratch.run(
      fmt::format(R"({{"format": 1, "system": {{{}, "precision": "{}",
                      "integrator": {{"plugin": "velocity-verlet", "timestep_fs": 1}}}},
                      "stages": [{{"name": "rest", "plugin": "trajectory", "steps": 0}}]}})",
                  system, is_double ? "double" : "mixed"),
      {}, {"ZMELT_VECTOR_TARGET=" + (is_double ? "" : kernel), "ZMELT_PLUGIN_PATH=" + plugin_path});
  if (outcome.status != 0) {
    throw Error(outcome.err);
  }
  const Table thermo = read_csv(scratch.path("out/rest/thermo.csv"));
  return {thermo.column("potential_energy_eV").numbers.at(0),
          thermo.column("pressure_GPa").numbers.at(0),
          read_final_frame(scratch.path("out/rest/final.xyz")).forces_eV_per_A};
}

Snapshot read_final_frame(const std::string& path) {
  const std::string text = read_file(path);
  std::istringstream in(text.substr(text.find('"') + 1));
  Snapshot frame;
  Vector3 vector = {};
  for (std::size_t axis = 0; axis < 3 && in >> vector; ++axis) {
    frame.box_A[axis] = vector[axis];
  }
  std::string rest_of_comment;
  std::getline(in, rest_of_comment);
  for (Vector3 force = {}; in >> frame.element >> vector >> force;) {
    frame.positions_A.push_back(vector);
    frame.forces_eV_per_A.push_back(force);
  }
  return frame;
}

double relative_rms(const std::vector<Vector3>& found, const std::vector<Vector3>& expected) {
  if (found.size() != expected.size()) {
    throw Error(fmt::format("{} vectors are compared with {}", found.size(), expected.size()));
  }
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < 3 * found.size(); ++i) {
    error += std::pow(found[i / 3][i % 3] - expected[i / 3][i % 3], 2);
    size += std::pow(expected[i / 3][i % 3], 2);
  }
  return std::sqrt(error / size);
}

}  // namespace zmelt::test
