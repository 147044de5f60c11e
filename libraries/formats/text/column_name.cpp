#include "text/column_name.hpp"

#include <algorithm>
#include <array>

#include "text/fields.hpp"
#include "text/units.hpp"
#include "zmelt/value.hpp"

namespace zmelt::text {
namespace {

constexpr std::array<Spellings<double>, 18> known_units = {{
    {1, Dimension::time, "ps psec picosecond picoseconds"},
    {1e-3, Dimension::time, "fs fsec femtosecond femtoseconds"},
    {1e3, Dimension::time, "ns nsec nanosecond nanoseconds"},
    {1e6, Dimension::time, "us"},
    {1e12, Dimension::time, "s sec seconds"},
    {2.4188843265857e-5, Dimension::time, "au atomicunit"},
    {1, Dimension::temperature, "k kelvin"},
    {1, Dimension::energy, "ev electronvolt"},
    {eV_per_kJ_mol, Dimension::energy, "kjmol kjmole"},
    {eV_per_kcal_mol, Dimension::energy, "kcalmol kcalmole"},
    {eV_per_hartree, Dimension::energy, "ha hartree au atomicunit"},
    {eV_per_hartree / 2, Dimension::energy, "ry rydberg"},
    {1, Dimension::pressure, "gpa gigapascal"},
    {1e-3, Dimension::pressure, "mpa megapascal"},
    {1e-9, Dimension::pressure, "pa pascal"},
    {0.1, Dimension::pressure, "kbar"},
    {GPa_per_bar, Dimension::pressure, "bar"},
    {GPa_per_atm, Dimension::pressure, "atm atmosphere"},
}};

/// Characters beyond ASCII stay, so that "µs" does not pass for "s".
std::string letters_and_digits(std::string lowered) {
  std::erase_if(lowered, [](unsigned char c) {
    return c < 0x80 && (c < 'a' || c > 'z') && (c < '0' || c > '9');
  });
  return lowered;
}

template <class Test>
bool any_spelling(std::string_view names, const Test& test) {
  while (!names.empty()) {
    const std::string_view first = names.substr(0, names.find(' '));
    if (test(first)) {
      return true;
    }
    names.remove_prefix(std::min(first.size() + 1, names.size()));
  }
  return false;
}

/// `missing` if the unit is not known. With `Dimension::none`, it may be of any dimension.
double unit_factor(Dimension dimension, std::string_view unit) {
  unit.remove_prefix(unit.starts_with("in") ? 2 : 0);
  const auto found = std::ranges::find_if(known_units, [&](const Spellings<double>& each) {
    return (dimension == Dimension::none || each.dimension == dimension) &&
           any_spelling(each.names, [&](std::string_view name) { return name == unit; });
  });
  return found == known_units.end() ? missing : found->meaning;
}

}  // namespace

std::string plain_name(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, char>, 6> forms = {
      {{"₀", '0'}, {"\u00A0", ' '}, {"（", '('}, {"）", ')'}, {"［", '['}, {"］", ']'}}};
  std::string lowered = lower_case(name);
  for (const auto& [from, to] : forms) {
    for (std::size_t at = 0; (at = lowered.find(from, at)) != std::string::npos;) {
      lowered.replace(at, from.size(), 1, to);
    }
  }
  return lowered;
}

bool is_unit(std::string_view cell) {
  return unit_factor(Dimension::none, letters_and_digits(plain_name(cell))) > 0;
}

ColumnName::ColumnName(std::string_view written) {
  const std::string name = plain_name(written);
  std::size_t unit_start = std::min(name.find_first_of("([{</"), name.size());
  // A last word of one letter is a unit: "time_s" is in seconds, and is not the plural "times".
  if (unit_start == name.size() && name.size() > 2 &&
      name.find_last_of(" _-.") == name.size() - 2 && name.find_last_of("scf") == name.size() - 1) {
    unit_start = name.size() - 1;
  }
  stem_ = letters_and_digits(name.substr(0, unit_start));
  unit_ = letters_and_digits(name.substr(unit_start));
}

bool ColumnName::fits(std::string_view names, Dimension dimension,
                      std::optional<double>& factor) const {
  return any_spelling(names, [&](std::string_view name) {
    if (!stem_.starts_with(name)) {
      return false;
    }
    const std::string_view rest = std::string_view(stem_).substr(name.size());
    if (dimension == Dimension::none || (rest.empty() && unit_.empty())) {
      return rest.empty();
    }
    const double size = unit_factor(dimension, rest.empty() ? unit_ : rest);
    // Neither "times" nor "tau" ends in a unit.
    if (!rest.empty() && (std::isnan(size) || rest == "s" || rest == "au")) {
      return false;
    }
    const double in_brackets = unit_factor(dimension, unit_);
    factor = in_brackets > 0 && in_brackets != size ? missing : size;
    return true;
  });
}

}  // namespace zmelt::text
