// The embedded-atom method: E = Σᵢ Fᵢ(Σⱼ ρᵢⱼ(rᵢⱼ)) + Σᵢ<ⱼ φᵢⱼ(rᵢⱼ), with F, ρ and r·φ from a file.
// Daw and Baskes, Phys. Rev. B 29, 6443 (1984).
#include <fmt/format.h>

#include <deque>
#include <numeric>

#include "crystal/elements.hpp"
#include "hermite_table.hpp"
#include "potential_files/eam_file.hpp"
#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"

namespace zmelt {
namespace {

using potential_files::EamElement;
using potential_files::EamFile;

/// What an atom of one element feels from a neighbour of another, or of the same.
class ElementPair final : public Potential, private Embedding {
 public:
  ElementPair(const EamFile& file, std::size_t atom, std::size_t neighbour)
      : embedding_(file.elements[atom].embedding_eV, file.density_step),
        density_(density_of(file.elements[neighbour], atom), file.distance_step_A),
        scaled_pair_(
            file.elements[std::max(atom, neighbour)].scaled_pairs_eV_A[std::min(atom, neighbour)],
            file.distance_step_A),
        highest_density_(file.highest_density),
        cutoff_A_(file.cutoff_A),
        mass_amu_(file.elements[atom].mass_amu) {}

  double cutoff_A() const override { return cutoff_A_; }

  ValueAndSlope pair(double r) const override {
    const ValueAndSlope scaled = scaled_pair_(r);
    const double energy = scaled.value / r;
    return {energy, (scaled.slope - energy) / r};
  }

  const Embedding* embedding() const override { return this; }

  std::optional<double> mass_amu() const override {
    return mass_amu_ > 0 ? std::optional(mass_amu_) : std::nullopt;
  }

 private:
  static const std::vector<double>& density_of(const EamElement& source, std::size_t at_element) {
    return source.densities[source.densities.size() == 1 ? 0 : at_element];
  }

  double highest_density() const override { return highest_density_; }
  ValueAndSlope density(double r) const override { return density_(r); }

  void embed(std::span<const double> densities, std::span<ValueAndSlope> energies) const override {
    for (std::size_t atom = 0; atom < densities.size(); ++atom) {
      ValueAndSlope energy = embedding_(densities[atom]);
      if (densities[atom] > highest_density_) {
        energy.value += energy.slope * (densities[atom] - highest_density_);
      }
      energies[atom] = energy;
    }
  }

  HermiteTable embedding_;
  HermiteTable density_;
  HermiteTable scaled_pair_;
  double highest_density_;
  double cutoff_A_;
  double mass_amu_;
};

/// The place of the element that the setting "element" names.
std::size_t chosen_element(const Settings& settings, const EamFile& file) {
  const std::string& wanted = settings.text("element");
  if (file.elements.front().name.empty()) {
    if (file.atomic_number > 0 && file.atomic_number != crystal::atomic_number_of(wanted)) {
      settings.fail("element", fmt::format("the file is for atomic number {}, which is not {}; a "
                                           "funcfl file needs no \"element\"",
                                           file.atomic_number, text::excerpt(wanted)));
    }
    return 0;
  }
  std::vector<std::string> names(file.elements.size());
  std::ranges::transform(file.elements, names.begin(), &EamElement::name);
  const std::optional<std::size_t> place = crystal::find_element(names, wanted);
  if (!place) {
    settings.fail("element", fmt::format("the file has no {}; it has {}", text::excerpt(wanted),
                                         crystal::listed(names)));
  }
  return *place;
}

class EmbeddedAtom final : public Potential {
 public:
  explicit EmbeddedAtom(const Settings& settings) {
    text::LineReader lines = potential_files::open_file(settings);
    const EamFile file = potential_files::read_eam_file(lines);
    if (!file.warning.empty()) {
      settings.warn(file.warning);
    }
    std::vector<std::size_t> places(file.elements.size());
    std::iota(places.begin(), places.end(), 0);
    if (settings.has("element")) {
      places = {chosen_element(settings, file)};
    }
    for (const std::size_t atom : places) {
      const std::string& name = file.elements[atom].name;
      names_.push_back(name.empty() ? crystal::symbol_of(file.atomic_number) : name);
      for (const std::size_t neighbour : places) {
        pairs_.emplace_back(file, atom, neighbour);
      }
    }
  }

  double cutoff_A() const override { return pairs_[0].cutoff_A(); }
  ValueAndSlope pair(double r) const override { return pairs_[0].pair(r); }
  const Embedding* embedding() const override { return pairs_[0].embedding(); }
  std::optional<double> mass_amu() const override { return pairs_[0].mass_amu(); }
  std::string element() const override { return names_.size() == 1 ? names_[0] : ""; }

  std::vector<std::string> elements() const override {
    return names_.size() == 1 ? Potential::elements() : names_;
  }
  const Potential& between(std::size_t atom, std::size_t neighbour) const override {
    return pairs_[atom * names_.size() + neighbour];
  }

 private:
  std::vector<std::string> names_;
  std::deque<ElementPair> pairs_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<EmbeddedAtom>(
      "eam", "An embedded-atom potential from a funcfl, setfl or Finnis-Sinclair file.",
      {potential_files::file_setting(),
       setting::text(
           "element",
           "One of the file's elements. By default, the cell's atoms are matched to them by name.")
           .implied_if_unique()});
}
