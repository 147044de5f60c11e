// A pair potential from a LAMMPS pair table. As in LAMMPS, the energy and the force each have their
// own spline, so the force is the file's and not the derivative of the file's energy.
#include <fmt/format.h>

#include "cubic_spline.hpp"
#include "potential_files/pair_table.hpp"
#include "potential_files/potential_file.hpp"
#include "zmelt/potential.hpp"

namespace zmelt {
namespace {

using potential_files::PairTable;

PairTable read_named_table(const Settings& settings) {
  text::LineReader lines = potential_files::open_file(settings);
  return potential_files::read_pair_table(lines, settings.text("keyword"));
}

std::array<double, 2> force_slopes(const PairTable& table) {
  const auto chord = [&](std::size_t i) {
    return (table.forces_eV_per_A[i + 1] - table.forces_eV_per_A[i]) /
           (table.distances_A[i + 1] - table.distances_A[i]);
  };
  return table.force_slopes_eV_per_A2.value_or(
      std::array{chord(0), chord(table.distances_A.size() - 2)});
}

class Tabulated final : public Potential {
 public:
  explicit Tabulated(const Settings& settings) : Tabulated(settings, read_named_table(settings)) {}

  double cutoff_A() const override { return cutoff_A_; }

  ValueAndSlope pair(double r) const override {
    if (r < first_A_) {
      throw Error(fmt::format("two atoms are {:.4g} Å apart, but the pair table starts at {:g} Å",
                              r, first_A_));
    }
    return {energy_(r), -force_(r)};
  }

 private:
  Tabulated(const Settings& settings, const PairTable& table)
      : energy_(table.distances_A, table.energies_eV,
                {-table.forces_eV_per_A.front(), -table.forces_eV_per_A.back()}),
        force_(table.distances_A, table.forces_eV_per_A, force_slopes(table)),
        first_A_(table.distances_A.front()),
        cutoff_A_(settings.has("cutoff_A") ? settings.number("cutoff_A")
                                           : table.distances_A.back()) {
    if (cutoff_A_ <= first_A_ || cutoff_A_ > table.distances_A.back()) {
      settings.fail("cutoff_A", fmt::format("{} Å is outside the table, which goes from {} to {} Å",
                                            cutoff_A_, first_A_, table.distances_A.back()));
    }
  }

  CubicSpline energy_;
  CubicSpline force_;
  double first_A_;
  double cutoff_A_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<Tabulated>(
      "tabulated", "A pair potential from a LAMMPS pair table.",
      {setting::text("file", "The table's file, which is looked for as that of \"eam\" is."),
       setting::text("keyword", "The word that opens the table's section of the file."),
       setting::number("cutoff_A", "Pairs further apart do not interact. By default, the last row.")
           .in("Å")
           .above(0)
           .optional()});
}
