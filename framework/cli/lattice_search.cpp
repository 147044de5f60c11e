#include "cli/lattice_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "atoms/portable_state.hpp"
#include "crystal/elements.hpp"
#include "runtime/pipeline/pipeline_host.hpp"

namespace zmelt::cli {
namespace {

/// The lattice constant, in neighbour distances.
double constant_in_spacings(const std::string& type) {
  using std::numbers::sqrt3;
  return type == "fcc"       ? std::numbers::sqrt2
         : type == "bcc"     ? 2 / sqrt3
         : type == "diamond" ? 4 / sqrt3
                             : 1;
}

/// Whether the energies have fallen to a bound state and risen again. A learned potential may have
/// deeper holes behind a low barrier, and shallow ripples where atoms barely interact.
bool has_passed_minimum(const std::vector<double>& energies_eV) {
  const double least_eV = std::ranges::min(energies_eV);
  return energies_eV.back() - least_eV > (energies_eV.front() - least_eV > 0.3 ? 0.1 : 1);
}

/// The lattice shrinks in small steps from where its atoms barely interact, until it meets their
/// repulsion.
std::optional<RestingLattice> scan(const System& system, const std::string& type, double widest_A,
                                   double narrowest_A) {
  constexpr double factor = 0.98;
  const Snapshot cell = system.start(0, 0, 0)->snapshot();
  const auto simulation = system.coupling()->start_coupled(cell, 0, 0);
  PortableState state = atoms::state_of(cell);
  const auto shrink = [&](Vector3& vector_A) {
    std::ranges::for_each(vector_A, [&](double& x) { x *= factor; });
  };
  std::vector<double> energies_eV;
  for (double constant_A = widest_A;
       energies_eV.empty() || (constant_A > narrowest_A && !has_passed_minimum(energies_eV));
       constant_A *= factor) {
    try {
      energies_eV.push_back(simulation->evaluate_cell(state).potential_energy_eV /
                            static_cast<double>(system.atoms()));
    } catch (const Error&) {
      break;
    }
    shrink(state.box_A);
    std::ranges::for_each(state.positions_A, shrink);
  }
  // The lowest minimum: a scan that ends in a hole has still lower energies.
  std::optional<RestingLattice> lowest;
  for (std::size_t step = 1; step + 1 < energies_eV.size(); ++step) {
    const double before_eV = energies_eV[step - 1] - energies_eV[step];
    const double after_eV = energies_eV[step + 1] - energies_eV[step];
    if (before_eV <= 0 || after_eV < 0) {
      continue;
    }
    // The vertex of the parabola through the three steps.
    const double shift = (before_eV - after_eV) / (2 * (before_eV + after_eV));
    const double energy_eV = energies_eV[step] + (after_eV - before_eV) * shift / 4;
    if (!lowest || energy_eV < lowest->energy_per_atom_eV) {
      lowest = {type, widest_A * std::pow(factor, static_cast<double>(step) + shift), energy_eV};
    }
  }
  return lowest;
}

}  // namespace

std::optional<RestingLattice> find_resting_lattice(const runtime::Catalog& catalog, Value system,
                                                   const std::vector<std::string>& types,
                                                   double cutoff_A, const std::string& origin) {
  // Then every processor finds the same constant, and so can share a store.
  if (system.at("plugin").text() != "lammps") {
    system["precision"] = "double";
  }
  // No crystal's bonds are so much shorter than a covalent one.
  const double radius_A = crystal::covalent_radius_A(
                              crystal::atomic_number_in(system.at("lattice").at("element").text()))
                              .value_or(0);
  const double closest_A = std::max(1.4 * radius_A, 0.2 * cutoff_A);
  std::optional<RestingLattice> best;
  for (const std::string& type : types) {
    const double widest_A = 0.95 * cutoff_A * constant_in_spacings(type);
    system["lattice"]["type"] = type;
    system["lattice"]["constant_A"] = widest_A;
    system["lattice"]["cells"] = Value::List{1, 1, 2};
    const auto made = std::static_pointer_cast<System>(
        runtime::create_plugin(catalog, System::kind, system, origin));
    if (const auto found = scan(*made, type, widest_A, closest_A * constant_in_spacings(type));
        found && (!best || found->energy_per_atom_eV < best->energy_per_atom_eV)) {
      best = found;
    }
  }
  return best;
}

}  // namespace zmelt::cli
