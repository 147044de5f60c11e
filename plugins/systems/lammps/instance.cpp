#include "instance.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <iterator>

#include "atoms/drift.hpp"
#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

/// LAMMPS needs some mass for each type. No atom has this one.
constexpr double unknown_mass_amu = 0x1p-20;

/// See https://docs.lammps.org/read_data.html
std::string data_file(const Model& model, const Snapshot& cell,
                      std::span<const std::size_t> types) {
  std::string text = fmt::format(
      "zmelt\n\n{} atoms\n{} atom types\n0 {} xlo xhi\n0 {} ylo yhi\n0 {} zlo zhi\n\nAtoms\n\n",
      types.size(), model.types.size(), cell.box_A[0], cell.box_A[1], cell.box_A[2]);
  for (std::size_t atom = 0; atom < types.size(); ++atom) {
    fmt::format_to(std::back_inserter(text), "{} {} {} {}\n", atom + 1, types[atom] + 1,
                   model.has_charges ? fmt::format("{}", model.types[types[atom]].charge_e) : "",
                   fmt::join(cell.positions_A[atom], " "));
  }
  return text;
}

/// Reads decimal numbers, and the hexadecimal ones of printf's %a.
class Numbers {
 public:
  explicit Numbers(std::string_view text) : rest_(text) {}

  void skip_line_with(std::string_view words) {
    rest_.remove_prefix(std::min(rest_.find('\n', rest_.find(words)), rest_.size()));
  }

  double next() {
    while (rest_.starts_with(' ') || rest_.starts_with('\n')) {
      rest_.remove_prefix(1);
    }
    const bool is_negative = rest_.starts_with('-');
    rest_.remove_prefix(is_negative ? 1 : 0);
    const bool is_hex = rest_.starts_with("0x");
    rest_.remove_prefix(is_hex ? 2 : 0);
    double number = 0;
    const auto [end, failure] =
        std::from_chars(rest_.data(), rest_.data() + rest_.size(), number,
                        is_hex ? std::chars_format::hex : std::chars_format::general);
    // A number too small for a double stays 0.
    if (failure == std::errc::invalid_argument) {
      throw Error("LAMMPS wrote " + text::excerpt(rest_) + " where a number was expected");
    }
    rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
    return is_negative ? -number : number;
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::string Needs::commands() const {
  return fmt::format(
      "comm_modify cutoff {}\nneighbor {} bin\n"
      "neigh_modify every 1 delay 0 check yes one {} page {}\n",
      communication_cutoff_A, skin_A, room_for_neighbours, 50 * room_for_neighbours);
}

std::vector<std::size_t> Model::types_in(const Snapshot& cell) const {
  std::vector<std::size_t> places(cell.positions_A.size());
  for (std::size_t atom = 0; atom < places.size(); ++atom) {
    const auto type = std::ranges::find(types, cell.element_of(atom), &AtomType::element);
    if (type == types.end()) {
      throw Error("the system has no element " + text::excerpt(cell.element_of(atom)));
    }
    places[atom] = static_cast<std::size_t>(type - types.begin());
  }
  return places;
}

std::vector<double> Model::masses_amu(const Snapshot& cell) const {
  std::vector<double> masses(cell.positions_A.size());
  std::ranges::transform(types_in(cell), masses.begin(),
                         [&](std::size_t type) { return types[type].mass_amu; });
  return masses;
}

Instance::Instance(const Model& model, const Snapshot& cell, const std::string& definitions,
                   std::span<const char* const> quantities, const Settings* checked)
    : model_(model),
      types_(model.types_in(cell)),
      child_(model.program, model.force_field.folders),
      print_command_(fmt::format("print \"$({})\" append {} screen no\n",
                                 fmt::join(quantities, ") $("), answer_path)),
      quantities_(quantities.size()) {
  child_.set_input(data_file(model, cell, types_));
  child_.execute(fmt::format(
      "shell cd {}\nunits metal\nnewton {}\natom_style {}\natom_modify map yes\nread_data {}\n",
      folder_path(0), model.needs.newton_off ? "off" : "on",
      model.has_charges ? "charge" : "atomic", input_path));
  // Some potentials' files set masses, so those that are settled are set again afterwards.
  std::string masses;
  std::string settled_masses;
  for (std::size_t type = 0; type < model.types.size(); ++type) {
    const double mass_amu = model.types[type].mass_amu;
    (model.types[type].mass_is_settled ? settled_masses : masses) +=
        fmt::format("mass {} {}\n", type + 1, std::isnan(mass_amu) ? unknown_mass_amu : mass_amu);
  }
  child_.execute(masses + settled_masses);
  for (const Command& command : model.force_field.commands) {
    try {
      child_.execute(command.text());
    } catch (const Error& error) {
      if (checked != nullptr) {
        checked->fail(command.key, error.what());
      }
      throw;
    }
  }
  model.force_field.require_same_files();
  // Between runs, LAMMPS gives only those quantities that its last thermo line needed.
  child_.execute(fmt::format("{}timestep {}\n{}{}thermo_style custom {}\n", settled_masses,
                             model.timestep_ps, model.needs.commands(), definitions,
                             fmt::join(quantities, " ")));
}

// See https://docs.lammps.org/read_dump.html
void Instance::read_dump(const Vector3& box_A, const char* columns,
                         std::span<const Vector3> vectors, const char* options) {
  std::string text = fmt::format(
      "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS pp pp pp\n0 {}\n"
      "ITEM: ATOMS id {}\n",
      step_, types_.size(), fmt::join(box_A, "\n0 "), columns);
  for (std::size_t atom = 0; atom < types_.size(); ++atom) {
    fmt::format_to(std::back_inserter(text), "{} {}\n", atom + 1, fmt::join(vectors[atom], " "));
  }
  child_.set_input(text);
  child_.execute(fmt::format("read_dump {} {} {} {}\n", input_path, step_, columns, options));
}

void Instance::set_velocities(std::span<const Vector3> velocities_A_per_ps) {
  read_dump({1, 1, 1}, "vx vy vz", velocities_A_per_ps, "box no");
}

bool Instance::load(const Snapshot& cell) {
  if (model_.types_in(cell) != types_) {
    return false;
  }
  read_dump(cell.box_A, "x y z", cell.positions_A, "box yes");
  return true;
}

std::optional<double> Instance::mass_amu(std::size_t type) {
  const auto atom = std::ranges::find(types_, type);
  if (atom == types_.end()) {
    return std::nullopt;
  }
  const double mass =
      Numbers(child_.execute(fmt::format("print \"$(mass[{}])\" append {} screen no\n",
                                         atom - types_.begin() + 1, answer_path)))
          .next();
  return mass == unknown_mass_amu ? missing : mass;
}

// LAMMPS first reads the units from the file that it adds to, so that cannot be the pipe.
std::vector<PairPoint> Instance::pair_curve(std::size_t type, std::size_t other, double from_A,
                                            double to_A) {
  std::vector<PairPoint> curve(2000);
  child_.set_input("# DATE: 2000-01-01 UNITS: metal\n");
  child_.execute(fmt::format("pair_write {} {} {} r {} {} {} curve 0 0\n", type + 1, other + 1,
                             curve.size(), from_A, to_A, input_path));
  const std::string table = child_.input();
  Numbers numbers(table);
  numbers.skip_line_with(fmt::format("N {} R", curve.size()));
  for (PairPoint& point : curve) {
    numbers.next();
    point = {numbers.next(), numbers.next(), numbers.next()};
  }
  return curve;
}

void Instance::set_up() { run("run 0 post no\n"); }

// With "pre no", LAMMPS keeps its neighbour list and its forces, so the trajectory does not depend
// on how it is divided.
void Instance::advance(std::int64_t steps) {
  while (steps > 0) {
    const std::int64_t part = std::min<std::int64_t>(steps, INT_MAX);
    step_ += part;
    steps -= part;
    run(fmt::format("run {} pre no post no\n", part));
  }
}

void Instance::run(const std::string& command) {
  try {
    Numbers numbers(child_.execute(command + print_command_));
    std::ranges::generate(quantities_, [&] { return numbers.next(); });
  } catch (const Error& error) {
    // These are the ways in which LAMMPS notices that atoms move too far in a step.
    for (const char* symptom : {"Lost atoms", "Out of range atoms", "Non-numeric"}) {
      if (step_ > 0 && std::string_view(error.what()).find(symptom) != std::string_view::npos) {
        atoms::blow_up(step_, error.what(), model_.timestep_ps);
      }
    }
    throw;
  }
  if (!std::ranges::all_of(quantities_, [](double each) { return std::isfinite(each); })) {
    constexpr const char* symptom = "the energy or the pressure from LAMMPS is not finite";
    if (step_ == 0) {
      throw Error(symptom);
    }
    atoms::blow_up(step_, symptom, model_.timestep_ps);
  }
}

// Hexadecimal numbers are exact, and quicker to write than decimal ones.
Instance::Dump Instance::dump(std::string_view more_columns) {
  const bool has_more = !more_columns.empty();
  Numbers numbers(
      child_.execute(fmt::format("write_dump all custom {} id xu yu zu {} modify format float %a\n",
                                 answer_path, more_columns)));
  Dump now{
      {}, std::vector<Vector3>(types_.size()), std::vector<Vector3>(has_more ? types_.size() : 0)};
  Vector3 corner_A = {};
  numbers.skip_line_with("ITEM: BOX BOUNDS");
  for (std::size_t axis = 0; axis < 3; ++axis) {
    corner_A[axis] = numbers.next();
    now.box_A[axis] = numbers.next() - corner_A[axis];
  }
  numbers.skip_line_with("ITEM: ATOMS");
  for (std::size_t line = 0; line < types_.size(); ++line) {
    const auto atom = static_cast<std::size_t>(numbers.next()) - 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      now.positions_A.at(atom)[axis] = numbers.next() - corner_A[axis];
    }
    if (has_more) {
      now.more[atom] = {numbers.next(), numbers.next(), numbers.next()};
    }
  }
  return now;
}

std::vector<Vector3> Instance::velocities_A_per_ps() { return dump("vx vy vz").more; }

Snapshot Instance::snapshot() {
  Dump dumped = dump("fx fy fz");
  Snapshot now{dumped.box_A, model_.types[types_[0]].element, std::move(dumped.positions_A),
               std::move(dumped.more)};
  if (std::ranges::count(types_, types_[0]) < std::ssize(types_)) {
    for (const std::size_t type : types_) {
      now.elements.push_back(model_.types[type].element);
    }
  }
  return now;
}

void Instance::check_drift(double now_eV, double first_eV, double kinetic_eV) const {
  if (const auto symptom =
          atoms::excessive_drift(now_eV, first_eV, kinetic_eV, model_.drift_limit)) {
    atoms::blow_up(step_, *symptom, model_.timestep_ps);
  }
}

}  // namespace zmelt::lammps
