#include "trial.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "crystal/elements.hpp"
#include "text/fields.hpp"
#include "zmelt/coupling.hpp"

namespace zmelt::lammps {
namespace {

/// In copper, this is a cutoff of 65 Å.
constexpr double most_neighbours = 1e5;
/// About three times the number density of diamond. A stage may compress the system's cell.
constexpr double densest_per_A3 = 0.5;

std::optional<double> number_after(std::string_view words, std::string_view output) {
  const std::size_t at = output.find(words);
  if (at == std::string_view::npos) {
    return std::nullopt;
  }
  output.remove_prefix(at + words.size());
  output = output.substr(0, output.find_first_not_of(" 0123456789.e+-"));
  const auto found = text::split_words(output);
  return found.empty() ? std::nullopt : text::parse_number(found[0]);
}

double sphere_A3(double radius_A) { return 4 * std::numbers::pi / 3 * std::pow(radius_A, 3); }

/// Takes from an error what the pair style asks for. False if that is nothing new.
bool learn_from(const std::string& error, Needs& needs) {
  const Needs before = needs;
  const std::string message = text::lower_case(error);
  if (message.find("requires newton pair off") != std::string::npos) {
    needs.newton_off = true;
  }
  if (const auto least_A = number_after("communication cutoff of at least", message)) {
    needs.communication_cutoff_A = *least_A + skin_A;
  }
  return needs != before;
}

class Trial {
 public:
  Trial(Model& model, const Snapshot& cell, const Settings& system)
      : model_(model),
        system_(system),
        instance_(model, cell, "fix move all nve\n", keywords, &system),
        atoms_(static_cast<double>(cell.positions_A.size())),
        volume_A3_(cell.box_A[0] * cell.box_A[1] * cell.box_A[2]),
        counts_(model.types.size()) {
    for (const std::size_t type : model.types_in(cell)) {
      ++counts_[type];
    }
  }

  std::vector<std::string> run(double spacing_A) {
    const double cutoff_A = make_room_for_neighbours();
    instance_.set_up();
    const std::vector<double> as_given = instance_.quantities();
    settle_masses();
    instance_.execute(fmt::format("print \"{}\"\n", probes_start));
    const double in_tail_eV = check_tail(as_given);
    check_energy_exists();
    check_charges();
    check_pair_energies(spacing_A, cutoff_A, in_tail_eV, as_given[energy] / atoms_);
    const std::string screen = instance_.finish();
    read_screen(std::string_view(screen).substr(0, screen.find(probes_start)));
    return std::move(warnings_);
  }

 private:
  enum Quantity { energy, pressure, largest_force };
  static constexpr std::array keywords = {"pe", "press", "fmax"};
  /// On LAMMPS's screen. The warnings after it are not about the user's settings.
  static constexpr std::string_view probes_start = "zmelt now changes settings";

  /// Of the neighbour list. Unlike "run", "balance" works it out without making the list.
  double ask_for_reach_A() {
    try {
      const std::string_view info = instance_.execute(
          fmt::format("balance 1 x uniform\ninfo communication out append {}\n", answer_path));
      return number_after("Communication cutoff =", info).value_or(0);
    } catch (const Error& error) {
      // The fault is the potential's, so LAMMPS's note of the last command would mislead.
      const std::string message = error.what();
      throw Error(message.substr(0, message.find("; Last ")));
    }
  }

  /// Returns the longest cutoff.
  double make_room_for_neighbours() {
    const double reach_A = ask_for_reach_A();
    const double neighbours = sphere_A3(reach_A) * atoms_ / volume_A3_;
    // A list takes at least 4 bytes for each pair.
    const double limit =
        std::min(most_neighbours, static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                      static_cast<double>(sysconf(_SC_PAGESIZE)) / (2 * atoms_));
    if (neighbours > limit) {
      system_.fail(
          "pair_style",
          fmt::format(
              "the cutoff of {:g} Å gives each atom {:.3g} neighbours, and {} {:.0f}. Check "
              "that lengths are in Å, and that any file is one for this style",
              reach_A - skin_A, neighbours,
              limit < most_neighbours ? "the memory holds" : "the limit is", limit));
    }
    model_.needs.neighbours = neighbours;
    model_.needs.room_for_neighbours = static_cast<int>(
        std::clamp(std::max(4 * neighbours, densest_per_A3 * sphere_A3(reach_A)),
                   static_cast<double>(Needs().room_for_neighbours), 4 * most_neighbours));
    instance_.execute(model_.needs.commands());
    return reach_A - skin_A;
  }

  void settle_masses() {
    for (std::size_t i = 0; i < model_.types.size(); ++i) {
      AtomType& type = model_.types[i];
      const std::optional<double> mass = instance_.mass_amu(i);
      if (!mass) {
        continue;
      }
      if (std::isnan(*mass)) {
        system_.fail("", fmt::format("the mass of {} is not known; name the atom types in "
                                     "\"elements\", or give \"masses_amu\"",
                                     type.element));
      }
      type.mass_amu = *mass;
      type.mass_is_settled = true;
      const std::string name =
          type.atomic_number == 0 ? type.element : crystal::symbol_of(type.atomic_number);
      if (const auto doubt = crystal::doubt_about_mass(name, *mass, {}, type.structure_mass_amu)) {
        warnings_.push_back(*doubt);
      }
    }
  }

  /// The commands stay in force for the later checks.
  bool energy_moves_after(const std::string& commands) {
    const double before_eV = instance_.quantities()[energy];
    instance_.execute(commands);
    instance_.set_up();
    return std::abs(instance_.quantities()[energy] - before_eV) > 1e-11 * std::abs(before_eV);
  }

  /// Returns P_tail·v − e_tail for one atom. By parts, that is the sum of the jumps at the cutoff
  /// which the tail correction makes up for.
  double check_tail(const std::vector<double>& as_given) {
    ForceField& field = model_.force_field;
    if (field.tail == Tail::none) {
      return 0;
    }
    if (!energy_moves_after("pair_modify tail no\n")) {
      field.tail = Tail::ignored;
      warnings_.emplace_back(
          "LAMMPS ignores \"tail yes\" for this pair style, so the potential ends at its cutoff.");
    }
    const std::vector<double>& without = instance_.quantities();
    return ((as_given[pressure] - without[pressure]) * GPa_per_bar / GPa_per_eV_per_A3 *
                volume_A3_ -
            (as_given[energy] - without[energy])) /
           atoms_;
  }

  void check_energy_exists() {
    if (instance_.quantities()[energy] == 0 &&
        !energy_moves_after("displace_atoms all random 0.01 0.01 0.01 1\n") &&
        instance_.quantities()[largest_force] > 0) {
      system_.fail("pair_style", "LAMMPS gives forces for this style, but no energy");
    }
  }

  void check_charges() {
    double net_e = 0;
    double absolute_e = 0;
    for (std::size_t type = 0; type < counts_.size(); ++type) {
      net_e += counts_[type] * model_.types[type].charge_e;
      absolute_e += counts_[type] * std::abs(model_.types[type].charge_e);
    }
    if (absolute_e == 0) {
      return;
    }
    if (!system_.has("kspace_style") && !energy_moves_after("set group all charge 0\n")) {
      warnings_.emplace_back(
          "The atoms have charges, but LAMMPS ignores them for this pair style.");
    } else if (std::abs(net_e) > 1e-5 * absolute_e) {
      warnings_.push_back(fmt::format(
          "The cell has a net charge of {:+.4g} e, so its energy and pressure are not those of a "
          "neutral crystal. Check \"charges_e\".",
          net_e));
    }
  }

  /// How far an atom's pair energy is from the work of its pair forces, among evenly spread atoms.
  /// Their charges cancel, so they are left out.
  double energy_beyond_work_eV(double spacing_A, double cutoff_A) {
    double sum_eV = 0;
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      for (std::size_t j = i; j < counts_.size(); ++j) {
        const std::vector<PairPoint> curve = instance_.pair_curve(i, j, spacing_A, cutoff_A + 0.01);
        const double pairs_per_A3 = (i == j ? 0.5 : 1) * counts_[i] * counts_[j] / volume_A3_;
        for (std::size_t point = 1; point < curve.size(); ++point) {
          const PairPoint& inner = curve[point - 1];
          const PairPoint& outer = curve[point];
          const double work_eV = (inner.force_eV_per_A + outer.force_eV_per_A) / 2 *
                                 (outer.distance_A - inner.distance_A);
          sum_eV += (inner.energy_eV - outer.energy_eV - work_eV) * pairs_per_A3 *
                    sphere_A3(inner.distance_A);
        }
      }
    }
    return sum_eV / atoms_;
  }

  /// The latent heat is wrong by about the share of the cohesive energy that does no work.
  void check_pair_energies(double spacing_A, double cutoff_A, double in_tail_eV, double atom_eV) {
    // For EAM, LAMMPS writes forces that hold a part of the embedding term, and energies that do
    // not.
    if (std::ranges::any_of(model_.force_field.commands[0].words,
                            [](const std::string& word) { return word.starts_with("eam"); })) {
      return;
    }
    double excess_eV = 0;
    try {
      instance_.execute(model_.force_field.shift_command());
      excess_eV =
          cutoff_A > spacing_A ? energy_beyond_work_eV(spacing_A, cutoff_A) - in_tail_eV : 0;
    } catch (const Error&) {
      // A many-body style has no curve for a pair, and LAMMPS ends when it is asked for one.
      return;
    }
    if (std::abs(excess_eV) > std::max(0.01 * std::abs(atom_eV), 1e-4)) {
      warnings_.push_back(fmt::format(
          "The pair energy does not go with the forces, by {:.2g} eV for each atom: it jumps at a "
          "cutoff where LAMMPS does not shift it, or a table's columns disagree. Latent heats and "
          "free energies will be off. {}",
          excess_eV,
          model_.force_field.tail == Tail::applied
              ? "Leave out \"tail yes\", so that every part is shifted."
              : "Make the energy the integral of the force from the cutoff."));
    }
  }

  void read_screen(std::string_view screen) {
    for (const std::string_view line : text::split_lines(screen)) {
      if (line.starts_with("WARNING")) {
        warnings_.push_back(fmt::format("LAMMPS says: {}", text::trim(line)));
      }
    }
    const std::string& grid = model_.force_field.fixed_grid;
    if (grid.empty() || !system_.has("kspace_style")) {
      return;
    }
    const double reached = number_after("estimated relative force accuracy =", screen).value_or(0);
    if (reached > 3 * number_after(" ", text::trim(system_.text("kspace_style"))).value_or(1)) {
      warnings_.push_back(
          fmt::format("With the \"{}\" of \"kspace_modify\", the forces among {} atoms have a "
                      "relative accuracy "
                      "of only {:.2g}. Leave it out, and LAMMPS chooses one for each cell.",
                      grid, atoms_, reached));
    }
  }

  Model& model_;
  const Settings& system_;
  Instance instance_;
  double atoms_;
  double volume_A3_;
  /// Of each type's atoms.
  std::vector<double> counts_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> try_potential(Model& model, const Snapshot& cell, double spacing_A,
                                       const Settings& system) {
  for (int attempt = 1;; ++attempt) {
    try {
      return Trial(model, cell, system).run(spacing_A);
    } catch (const Error& error) {
      const std::string message = error.what();
      if (attempt < 4 && learn_from(message, model.needs)) {
        continue;
      }
      if (std::ranges::all_of(model.types,
                              [](const AtomType& type) { return type.charge_e == 0; }) &&
          (message.find("atom attribute q") != std::string::npos ||
           message.find("uncharged system") != std::string::npos)) {
        system.fail("", message +
                            ". All charges are zero, and the potential needs some; give them "
                            "in \"charges_e\"");
      }
      throw;
    }
  }
}

}  // namespace zmelt::lammps
