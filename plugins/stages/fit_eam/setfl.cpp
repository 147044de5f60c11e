#include "setfl.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "crystal/elements.hpp"

namespace zmelt::fit_eam {

std::string setfl_text(const fitted_eam::Eam& eam, const SwitchingSystem& system) {
  constexpr int points = 3000;
  const double step_A = eam.cutoff_A() / (points - 1);
  const double density_step =
      3 *
      std::ranges::max(eam.embeddings, {}, &fitted_eam::EmbeddingPolynomial::highest_density)
          .highest_density /
      (points - 1);
  std::string text = fmt::format(
      "UNITS: metal\nFitted by zmelt to another potential, for one composition near its melting "
      "point.\nIt is a reference for free energies, and no model of the material.\n"
      "{} {}\n{} {} {} {} {}\n",
      eam.elements.size(), fmt::join(eam.elements, " "), points, density_step, points, step_A,
      eam.cutoff_A());
  const auto add_table = [&](double step, const auto& function) {
    for (int point = 0; point < points; ++point) {
      text += fmt::format("{:.15e}{}", function(point * step), point % 5 == 4 ? '\n' : ' ');
    }
  };
  for (std::size_t element = 0; element < eam.elements.size(); ++element) {
    const std::string& name = eam.elements[element];
    text += fmt::format("{} {} 0 none\n", crystal::atomic_number_in(name),
                        system.element_mass_amu(name));
    add_table(density_step, [&](double rho) { return eam.embeddings[element](rho).value; });
    add_table(step_A, [&](double r) { return eam.density(r).value; });
  }
  for (const fitted_eam::PairSpline& pair : eam.pairs) {
    add_table(step_A, [&](double r) { return r * pair(r).value; });
  }
  return text;
}

}  // namespace zmelt::fit_eam
