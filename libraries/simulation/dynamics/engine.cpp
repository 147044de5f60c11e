#include "dynamics/engine.hpp"

#include <fmt/format.h>

#include <cmath>

#include "atoms/portable_state.hpp"
#include "crystal/elements.hpp"
#include "dynamics/coupled_dynamics.hpp"
#include "dynamics/stepper.hpp"
#include "dynamics/switching_dynamics.hpp"
#include "text/fields.hpp"

namespace zmelt::dynamics {

std::vector<std::uint32_t> elements_of_atoms(const Snapshot& cell,
                                             std::span<const Element> elements) {
  std::vector<std::string> names(elements.size());
  std::ranges::transform(elements, names.begin(), &Element::name);
  const auto place_of = [&](const std::string& name) {
    // With one element, a name that is no element's suits it, as does any if it has no such name.
    const bool suits =
        names.size() == 1 && cell.elements.empty() &&
        (crystal::atomic_number_in(name) == 0 || crystal::atomic_number_in(names[0]) == 0);
    const std::optional<std::size_t> place = suits ? 0 : crystal::find_element(names, name);
    if (!place) {
      throw Error(fmt::format("the cell has atoms of {}, and the system's elements are {}",
                              text::excerpt(name), crystal::listed(names)));
    }
    return static_cast<std::uint32_t>(*place);
  };
  std::vector<std::uint32_t> places(cell.positions_A.size(), place_of(cell.element_of(0)));
  std::ranges::transform(cell.elements, places.begin(), place_of);
  return places;
}

std::unique_ptr<CoupledSimulation> Engine::start_coupled(const Snapshot& cell, std::uint64_t seed,
                                                         std::uint64_t index) const {
  return start_from_state(atoms::state_of(cell), seed, index);
}

std::unique_ptr<CoupledSimulation> Engine::start_from_state(const PortableState& state,
                                                            std::uint64_t seed,
                                                            std::uint64_t index) const {
  return start_coupled_dynamics(
      model_, [this](const Snapshot& cell) { return prepare_cell(cell); }, state, seed, index);
}

double Engine::element_mass_amu(const std::string& element) const {
  return model_.elements[elements_of_atoms({{}, element, {{}}, {}}, model_.elements)[0]].mass_amu;
}

std::unique_ptr<SwitchingSimulation> Engine::start_switching(const Snapshot& cell,
                                                             const SwitchingConditions& conditions,
                                                             std::uint64_t seed,
                                                             std::uint64_t index) const {
  StartingCell start = prepare_cell(cell);
  start.make_forces = forces_->with_reference(start.cell, conditions.reference);
  return start_switching_dynamics(model_, std::move(start), conditions, seed, index);
}

StartingCell Engine::prepare_cell(const Snapshot& given) const {
  const forces::Cell& own = forces_->own_cell();
  forces::Cell cell = {given.box_A, given.positions_A.size()};
  check_box(cell.box, model_.cutoff_A);
  // Tables are fitted for a spacing, which is rounded to 2% so that simulations can share them.
  const double factor = std::cbrt(cell.box.volume_A3() / static_cast<double>(cell.atoms) /
                                  own.box.volume_A3() * static_cast<double>(own.atoms));
  cell.spacing_A = own.spacing_A * std::exp(0.02 * std::round(std::log(factor) / 0.02));
  return {cell, given.positions_A, elements_of_atoms(given, model_.elements),
          forces::group_into_clusters(cell, given.positions_A), forces_->for_cell(cell)};
}

}  // namespace zmelt::dynamics
