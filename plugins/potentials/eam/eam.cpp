// The embedded-atom method: E = Σᵢ F(Σⱼ ρ(rᵢⱼ)) + Σᵢ<ⱼ φ(rᵢⱼ), with F, ρ and r·φ from a file.
// Daw and Baskes, Phys. Rev. B 29, 6443 (1984).
#include "choose_element.hpp"
#include "crystal/elements.hpp"
#include "hermite_table.hpp"
#include "potential_files/potential_file.hpp"

namespace zmelt {
namespace {

using potential_files::EamElement;
using potential_files::EamFile;

EamFile read_named_file(const Settings& settings) {
  text::LineReader lines(settings.file("file", potential_files::lammps_folders()));
  return potential_files::read_eam_file(lines);
}

class EmbeddedAtom final : public Potential, private Embedding {
 public:
  explicit EmbeddedAtom(const Settings& settings)
      : EmbeddedAtom(settings, read_named_file(settings)) {}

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

  std::string element() const override { return element_; }

 private:
  EmbeddedAtom(const Settings& settings, const EamFile& file)
      : EmbeddedAtom(file, choose_element(settings, file)) {}

  EmbeddedAtom(const EamFile& file, const EamElement& element)
      : embedding_(element.embedding_eV, file.density_step),
        density_(element.density, file.distance_step_A),
        scaled_pair_(element.scaled_pair_eV_A, file.distance_step_A),
        highest_density_(file.highest_density),
        cutoff_A_(file.cutoff_A),
        mass_amu_(element.mass_amu),
        element_(element.name.empty() ? crystal::symbol_of(file.atomic_number) : element.name) {}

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
  std::string element_;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<EmbeddedAtom>(
      "eam", "An embedded-atom potential from a funcfl, setfl or Finnis-Sinclair file.",
      {setting::text("file",
                     "A bare name is looked for beside the pipeline, in LAMMPS_POTENTIALS, then in "
                     "the system's LAMMPS folder."),
       setting::text("element", "Which of the file's elements. Needed if it has several.")
           .implied_if_unique()});
}
