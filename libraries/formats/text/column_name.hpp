// The name of a column, with its unit, in its ordinary spellings. Letter case, spaces and
// punctuation do not count: "Waiting time (ns)" is "waiting_time_ns".
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace zmelt::text {

enum class Dimension { none, time, temperature, energy, pressure };

/// Whether a cell is a unit and no more, such as "ps" or "[kJ/mol]".
bool is_unit(std::string_view cell);

/// In lower case, and with ASCII for a subscript zero, a no-break space and full-width brackets.
std::string plain_name(std::string_view name);

template <class Meaning>
struct Spellings {
  Meaning meaning;
  Dimension dimension;
  /// Letters and digits in lower case, with a space between two names.
  std::string_view names;
};

template <class Meaning>
struct Named {
  Meaning meaning;
  /// Converts to ps, K, eV or GPa. None if no unit is stated, and `missing` for an unknown one.
  std::optional<double> factor = {};
};

class ColumnName {
 public:
  explicit ColumnName(std::string_view written);

  /// The first of `known` that the name and its unit fit, or else the first that the name fits.
  template <class Meaning>
  std::optional<Named<Meaning>> among(std::span<const Spellings<Meaning>> known) const {
    std::optional<Named<Meaning>> best;
    for (const auto& [meaning, dimension, names] : known) {
      if (Named<Meaning> found{meaning}; fits(names, dimension, found.factor)) {
        if (!std::isnan(found.factor.value_or(1))) {
          return found;
        }
        best = best.value_or(found);
      }
    }
    return best;
  }

 private:
  bool fits(std::string_view names, Dimension dimension, std::optional<double>& factor) const;

  std::string stem_;
  /// What stood in brackets or after a slash. Without it, a unit may end the stem.
  std::string unit_;
};

}  // namespace zmelt::text
