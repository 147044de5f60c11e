#include "forces/interactions.hpp"

#include <algorithm>

namespace zmelt::forces {

Interactions::Interactions(const Potential& potential, std::vector<std::size_t> places)
    : potential_(&potential), places_(std::move(places)) {
  for (const std::size_t atom : places_) {
    for (const std::size_t neighbour : places_) {
      const Potential& part = potential.between(atom, neighbour);
      parts_.push_back(&part);
      cutoff_A_ = std::max(cutoff_A_, part.cutoff_A());
      if ((part.embedding() != nullptr) != has_embedding() ||
          part.cutoff_A() != potential.between(neighbour, atom).cutoff_A()) {
        throw Error(
            "a pair of elements must have one cutoff in both orders, and either all pairs or none "
            "must have an embedding");
      }
    }
  }
}

void Interactions::embed(const Kinematics& atoms, std::span<const double> densities,
                         std::span<ValueAndSlope> energies) const {
  if (elements() == 1) {
    parts_[0]->embedding()->embed(densities, energies);
    return;
  }
  std::vector<std::uint32_t> slots(densities.size());
  std::vector<double> own_densities(densities.size());
  std::vector<ValueAndSlope> own_energies(densities.size());
  for (std::size_t element = 0; element < elements(); ++element) {
    std::size_t count = 0;
    for (std::uint32_t slot = 0; slot < densities.size(); ++slot) {
      slots[count] = slot;
      own_densities[count] = densities[slot];
      count += atoms.element[slot] == element ? 1 : 0;
    }
    between(element, element)
        .embedding()
        ->embed(std::span(own_densities).first(count), std::span(own_energies).first(count));
    for (std::size_t i = 0; i < count; ++i) {
      energies[slots[i]] = own_energies[i];
    }
  }
}

double Interactions::count_beyond_table(const Kinematics& atoms,
                                        std::span<const double> densities) const {
  std::vector<double> highest(elements());
  for (std::size_t element = 0; element < elements(); ++element) {
    highest[element] = between(element, element).embedding()->highest_density();
  }
  std::size_t count = 0;
  for (std::size_t slot = 0; slot < densities.size(); ++slot) {
    count += densities[slot] > highest[atoms.element_in(slot)] ? 1 : 0;
  }
  return static_cast<double>(count);
}

}  // namespace zmelt::forces
