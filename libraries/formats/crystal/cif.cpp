// The Crystallographic Information File: https://www.iucr.org/resources/cif/spec/version1.1
// gemmi knows the space groups.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <gemmi/symmetry.hpp>
#include <map>
#include <numbers>
#include <utility>

#include "crystal/cif_syntax.hpp"
#include "crystal/elements.hpp"
#include "crystal/structure_file.hpp"
#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

/// Files round 1/3 to as few as three digits, so positions this close are one.
constexpr double same_place_A = 0.1;

/// Of the one data block that has atoms.
CifBlock read_columns(text::LineReader& lines) {
  std::string contents;
  for (bool begun = false; const auto line = lines.next(); contents += '\n') {
    begun = begun || text::lower_case(text::trim(*line).substr(0, 5)) == "data_";
    contents += begun ? *line : "";
  }
  std::vector<CifBlock> structures;
  try {
    structures = parse_cif(contents);
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: this is not a valid CIF, at {}", lines.name(), error.what()));
  }
  std::erase_if(structures,
                [](const CifBlock& block) { return !block.contains("_atom_site_fract_x"); });
  if (structures.empty()) {
    lines.fail("the CIF has no atoms in fractions of its cell, as _atom_site_fract_x would give");
  }
  if (structures.size() > 1) {
    lines.fail_at(
        structures[1]["_atom_site_fract_x"].line,
        "these are the atoms of a second structure; keep only the data block to start from");
  }
  return std::move(structures[0]);
}

/// "z+.5" as "z+12/24", since older versions of gemmi read no decimals.
std::string with_fractions(std::string triplet) {
  for (std::size_t point = 0; (point = triplet.find('.', point)) != std::string::npos; ++point) {
    const std::size_t first = triplet.find_last_not_of("0123456789.", point) + 1;
    const std::size_t length = triplet.find_first_not_of("0123456789.", point) - first;
    const double parts = 24 * text::parse_number(triplet.substr(first, length)).value_or(missing);
    if (parts < 1000 && std::abs(parts - std::round(parts)) < 0.02) {
      triplet.replace(first, length, fmt::format("{:.0f}/24", parts));
    }
  }
  return triplet;
}

class CifReader {
 public:
  explicit CifReader(text::LineReader& lines)
      : lines_(lines), columns_(read_columns(lines)), cell_(lines) {}

  Crystal read() {
    read_cell();
    read_operations();
    check_metric();
    for (std::size_t row = 0; row < column("_atom_site_fract_x").values.size(); ++row) {
      read_site(row);
    }
    if (atoms_.empty()) {
      fail(column("_atom_site_fract_x"), "the list of atoms is empty");
    }
    check_formula();
    Crystal crystal = cell_.finish();
    std::ranges::move(warnings_, std::back_inserter(crystal.warnings));
    return crystal;
  }

 private:
  struct Atom {
    int atomic_number = 0;
    Vector3 fractions = {};
  };

  /// The first of these tags that has a value. Without one, it is empty and stands at the file's
  /// end.
  const CifColumn& column(const std::string& tag, const std::string& older_tag = "") {
    const bool is_older = !older_tag.empty() && column(tag).at(0).empty();
    const std::string& key = is_older ? older_tag : tag;
    return columns_.try_emplace(key, CifColumn{key, lines_.line_number(), {}}).first->second;
  }

  [[noreturn]] void fail(const CifColumn& at, std::string_view cause) const {
    lines_.fail_at(at.line, cause);
  }

  /// An uncertainty, as in "3.615(2)", is dropped.
  double number(const CifColumn& of, std::size_t row, std::optional<double> by_default = {}) const {
    const std::string_view written = of.at(row);
    const std::string what =
        of.values.size() > 1 ? fmt::format("{} of site {}", of.tag, row + 1) : of.tag;
    const std::string_view digits =
        written.substr(0, written.ends_with(')') ? written.find('(') : written.npos);
    const std::optional<double> value = written.empty() ? by_default : text::parse_number(digits);
    if (!value) {
      fail(of, written.empty()
                   ? what + " is missing"
                   : fmt::format("{} is {}, which is not a number{}", what, text::excerpt(written),
                                 text::parse_number(digits, ',') ? "; write a decimal point" : ""));
    }
    return *value;
  }

  /// With a along x, and b in the plane of x and y.
  void read_cell() {
    Vector3 lengths_A = {};
    Vector3 cosines = {};
    for (std::size_t i = 0; i < 3; ++i) {
      const CifColumn& length = column(fmt::format("_cell_length_{}", "abc"[i]));
      const CifColumn& angle =
          column(fmt::format("_cell_angle_{}", std::array{"alpha", "beta", "gamma"}[i]));
      lengths_A[i] = number(length, 0);
      angles_degrees_[i] = number(angle, 0, 90);
      if (lengths_A[i] <= 0 || angles_degrees_[i] <= 0 || angles_degrees_[i] >= 180) {
        fail(lengths_A[i] <= 0 ? length : angle,
             "a length must be above 0, and an angle between 0° and 180°");
      }
      cosines[i] = std::sin((90 - angles_degrees_[i]) * std::numbers::pi / 180);
    }
    const auto [a, b, c] = lengths_A;
    const double sine = std::sqrt(1 - cosines[2] * cosines[2]);
    const double y = (cosines[0] - cosines[1] * cosines[2]) / sine;
    const double z = std::sqrt(std::max(0.0, 1 - cosines[1] * cosines[1] - y * y));
    edges_A_ = {{{a, 0, 0}, {b * cosines[2], b * sine, 0}, {c * cosines[1], c * y, c * z}}};
    cell_.set_box(edges_A_, {}, column("_cell_length_a").line);
  }

  /// A list of operations comes first, then a Hall symbol, and then the group's name or number.
  void read_operations() {
    const CifColumn& listed =
        column("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz");
    const CifColumn& hall = column("_space_group_name_hall", "_symmetry_space_group_name_hall");
    const CifColumn& name = column("_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m");
    const CifColumn& numbered = column("_space_group_it_number", "_symmetry_int_tables_number");
    const CifColumn& named = name.at(0).empty() ? numbered : name;
    const std::string written(named.at(0).empty() ? "P 1" : named.at(0));
    const gemmi::SpaceGroup* group =
        gemmi::find_spacegroup_by_name(written, angles_degrees_[0], angles_degrees_[2]);
    if (group != nullptr && group->ext == 'H') {
      // A number alone does not choose between hexagonal and rhombohedral axes.
      group = gemmi::find_spacegroup_by_name(group->hm, angles_degrees_[0], angles_degrees_[2]);
    }
    try {
      for (const std::string& triplet : listed.values) {
        operations_.push_back(gemmi::parse_triplet(with_fractions(triplet)));
      }
      if (operations_.empty() && !hall.at(0).empty()) {
        operations_ = gemmi::symops_from_hall(hall.values[0].c_str()).all_ops_sorted();
      }
    } catch (const std::runtime_error& error) {
      fail(listed.values.empty() ? hall : listed,
           "the symmetry cannot be read: " + text::excerpt(error.what()));
    }
    if (operations_.empty()) {
      if (group == nullptr) {
        fail(named,
             fmt::format("{} is no known space group, and the file lists no symmetry operations",
                         text::excerpt(written)));
      }
      if ((group->ext == '1' || group->ext == '2') && written.find(':') == written.npos) {
        fail(named,
             fmt::format("the space group {0} has two choices of origin, which give different "
                         "crystals; name one, as in '{0}:2', or list the symmetry operations",
                         group->hm));
      }
      if (group->number != text::parse_integer(numbered.at(0)).value_or(group->number)) {
        fail(numbered, fmt::format("the space group {} has the number {}, and not {}", group->hm,
                                   group->number, numbered.at(0)));
      }
      if (named.at(0).empty()) {
        warnings_.emplace_back(
            "The CIF gives no space group and no symmetry operations, so the cell has only the "
            "atoms that it lists.");
      }
      operations_ = group->operations().all_ops_sorted();
    } else if (group != nullptr && std::ssize(operations_) < group->operations().order()) {
      warnings_.push_back(
          fmt::format("The CIF names the space group {}, which has {} operations, but lists {}. "
                      "Those that it lists are used.",
                      group->hm, group->operations().order(), operations_.size()));
    }
  }

  Vector3 point_at(const Vector3& fractions) const {
    Vector3 point_A = {};
    for (std::size_t i = 0; i < 9; ++i) {
      point_A[i % 3] += fractions[i / 3] * edges_A_[i / 3][i % 3];
    }
    return point_A;
  }

  /// An operation must keep the lengths of the cell's edges, and of the diagonals of its faces.
  void check_metric() {
    const auto length_A = [&](const Vector3& fractions) {
      const auto [x, y, z] = point_at(fractions);
      return std::hypot(x, y, z);
    };
    for (gemmi::Op turn : operations_) {
      turn.tran = {};
      for (const Vector3& vector :
           {Vector3{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}}) {
        if (!(std::abs(length_A(turn.apply_to_xyz(vector)) / length_A(vector) - 1) < 0.01)) {
          fail(column("_cell_length_a"),
               "the cell's lengths and angles do not have the symmetry of its space group");
        }
      }
    }
  }

  /// The fractions from one position to the nearest image of another, if they are the same place.
  std::optional<Vector3> small_step(const Vector3& from, const Vector3& to) const {
    Vector3 step = {};
    std::ranges::transform(to, from, step.begin(),
                           [](double a, double b) { return std::remainder(a - b, 1.0); });
    const auto [x, y, z] = point_at(step);
    return x * x + y * y + z * z < same_place_A * same_place_A ? std::optional(step) : std::nullopt;
  }

  /// The mean of its images in the same place, which lies exactly on any special position.
  Vector3 symmetrised(Vector3 site) const {
    Vector3 sum = {};
    double count = 0;
    for (const gemmi::Op& operation : operations_) {
      if (const auto step = small_step(site, operation.apply_to_xyz(site))) {
        std::ranges::transform(sum, *step, sum.begin(), std::plus());
        ++count;
      }
    }
    for (std::size_t axis = 0; axis < 3 && count > 0; ++axis) {
      site[axis] += sum[axis] / count;
    }
    return site;
  }

  int element_of_site(std::size_t row) {
    const std::string_view label = column("_atom_site_label").at(row);
    const std::string_view type = column("_atom_site_type_symbol").at(row);
    const int element = atomic_number_in(type.empty() ? label : type);
    if (element == 0) {
      fail(column("_atom_site_fract_x"),
           fmt::format(
               "site {} is called {}, which names no element; give one in _atom_site_type_symbol",
               row + 1, text::excerpt(type.empty() ? label : type)));
    }
    // A label such as "CA1" may be the carbon A1, but "Ca1" is calcium.
    const int labelled = atomic_number_in(label);
    if (labelled != 0 && labelled != element &&
        (label.starts_with(symbol_of(labelled)) || !label.starts_with(symbol_of(element))) &&
        !std::exchange(has_warned_of_label_, true)) {
      warnings_.push_back(fmt::format("The CIF's site {} has the type {}, and is taken for that.",
                                      text::excerpt(label), symbol_of(element)));
    }
    return element;
  }

  void read_site(std::size_t row) {
    const int element = element_of_site(row);
    const CifColumn& occupancies = column("_atom_site_occupancy");
    if (const double occupancy = number(occupancies, row, 1); std::abs(occupancy - 1) > 1e-3) {
      fail(occupancies,
           fmt::format("site {}, of {}, has the occupancy {:g}. A simulation needs whole atoms: "
                       "make a supercell in which each site is either full or left out",
                       row + 1, symbol_of(element), occupancy));
    }
    const Vector3 site = symmetrised({number(column("_atom_site_fract_x"), row),
                                      number(column("_atom_site_fract_y"), row),
                                      number(column("_atom_site_fract_z"), row)});
    for (const gemmi::Op& operation : operations_) {
      Vector3 image = operation.apply_to_xyz(site);
      std::ranges::for_each(image, [](double& x) { x -= std::floor(x + 1e-9); });
      // Without symmetry there are no repeats to look for, and there may be a great many atoms.
      if (operations_.size() == 1 ||
          std::none_of(atoms_.rbegin(), atoms_.rend(), [&](const Atom& other) {
            return other.atomic_number == element && small_step(other.fractions, image);
          })) {
        atoms_.push_back({element, image});
        cell_.add_atom({symbol_of(element)}, point_at(image));
      }
    }
  }

  /// It shows a wrong origin, or atoms that the file leaves out.
  void check_formula() {
    const std::string_view formula = column("_chemical_formula_sum").at(0);
    std::map<int, double> stated;
    double sum = 0;
    for (const FormulaPart& part : parse_formula(formula)) {
      stated[part.atomic_number] += part.count;
      sum += part.count;
    }
    for (const auto& [element, count] : stated) {
      const auto found = std::ranges::count(atoms_, element, &Atom::atomic_number);
      if (std::abs(static_cast<double>(found) / static_cast<double>(atoms_.size()) * sum / count -
                   1) > 0.02) {
        warnings_.push_back(
            fmt::format("The CIF's formula is {}, but its sites give {} atoms of {} among {}.",
                        text::excerpt(formula), found, symbol_of(element), atoms_.size()));
        return;
      }
    }
  }

  text::LineReader& lines_;
  CifBlock columns_;
  CellBuilder cell_;
  Edges edges_A_ = {};
  Vector3 angles_degrees_ = {};
  std::vector<gemmi::Op> operations_;
  std::vector<Atom> atoms_;
  std::vector<std::string> warnings_;
  bool has_warned_of_label_ = false;
};

}  // namespace

Crystal read_cif(text::LineReader& lines) { return CifReader(lines).read(); }

}  // namespace zmelt::crystal
