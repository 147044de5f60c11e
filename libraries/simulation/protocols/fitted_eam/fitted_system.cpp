#include "fitted_eam/fitted_system.hpp"

#include <cmath>
#include <deque>
#include <numeric>

#include "atoms/drift.hpp"
#include "dynamics/engine.hpp"
#include "dynamics/state.hpp"

namespace zmelt::fitted_eam {
namespace {

/// What an atom of one element feels from a neighbour of another, or of the same.
class ElementPair final : public Potential, private Embedding {
 public:
  ElementPair(const Eam& eam, std::size_t atom, std::size_t neighbour)
      : pair_(eam.pairs.at(pair_index(atom, neighbour))),
        density_(eam.density),
        embedding_(eam.embeddings.at(atom)) {}

  double cutoff_A() const override { return pair_.knots_A.back(); }
  ValueAndSlope pair(double distance_A) const override { return pair_(distance_A); }
  const Embedding* embedding() const override { return this; }

 private:
  ValueAndSlope density(double distance_A) const override { return density_(distance_A); }
  void embed(std::span<const double> densities, std::span<ValueAndSlope> energies) const override {
    std::ranges::transform(densities, energies.begin(), std::cref(embedding_));
  }

  PairSpline pair_;
  Density density_;
  EmbeddingPolynomial embedding_;
};

class FittedPotential final : public Potential {
 public:
  explicit FittedPotential(const Eam& eam) : elements_(eam.elements) {
    for (std::size_t atom = 0; atom < elements_.size(); ++atom) {
      for (std::size_t neighbour = 0; neighbour < elements_.size(); ++neighbour) {
        pairs_.emplace_back(eam, atom, neighbour);
      }
    }
  }

  double cutoff_A() const override { return pairs_[0].cutoff_A(); }
  ValueAndSlope pair(double distance_A) const override { return pairs_[0].pair(distance_A); }
  const Embedding* embedding() const override { return pairs_[0].embedding(); }
  std::vector<std::string> elements() const override { return elements_; }
  const Potential& between(std::size_t atom, std::size_t neighbour) const override {
    return pairs_[atom * elements_.size() + neighbour];
  }

 private:
  std::vector<std::string> elements_;
  std::deque<ElementPair> pairs_;
};

class VelocityVerlet final : public Integrator {
 public:
  explicit VelocityVerlet(double timestep_ps) : timestep_ps_(timestep_ps) {}

  double timestep_ps() const override { return timestep_ps_; }
  void before_forces(const Motion& motion) const override {
    dynamics::add_scaled(motion.velocity, timestep_ps_ / 2, motion.acceleration);
    dynamics::add_scaled(motion.position, timestep_ps_, motion.velocity);
  }
  void after_forces(const Motion& motion) const override {
    dynamics::add_scaled(motion.velocity, timestep_ps_ / 2, motion.acceleration);
  }

 private:
  double timestep_ps_;
};

dynamics::Engine engine_for(const Eam& eam, const System& costly) {
  dynamics::Model model{{},
                        std::make_shared<FittedPotential>(eam),
                        eam.cutoff_A(),
                        std::make_shared<VelocityVerlet>(costly.timestep_ps()),
                        atoms::usual_drift_limit};
  for (const std::string& element : eam.elements) {
    model.elements.push_back({element, costly.switching()->element_mass_amu(element)});
  }
  std::vector<std::size_t> places(eam.elements.size());
  std::iota(places.begin(), places.end(), 0);
  // Any cell of the crystal's density would do.
  const double edge_A = 10 * std::cbrt(eam.volume_A3);
  auto forces = std::make_unique<dynamics::PotentialForces>(
      forces::Interactions(*model.potential, places),
      forces::Cell{Vector3{edge_A, edge_A, edge_A}, 1000, eam.bond_A}, std::vector<double>(),
      false);
  return {std::move(model), std::move(forces), costly.coupling()->mass_amu()};
}

class FittedSystem final : public System {
 public:
  FittedSystem(const Eam& eam, const System& costly) : engine_(engine_for(eam, costly)) {}

  double timestep_ps() const override { return engine_.model().integrator->timestep_ps(); }
  const CoupledSystem* coupling() const override { return &engine_; }
  const SwitchingSystem* switching() const override { return &engine_; }

  std::size_t atoms() const override { lack_cell(); }
  double bytes_per_run() const override { lack_cell(); }
  double temperature_scale_K() const override { lack_cell(); }
  std::unique_ptr<Simulation> start(double /*initial_temperature_K*/, std::uint64_t /*seed*/,
                                    std::uint64_t /*index*/) const override {
    lack_cell();
  }

 private:
  [[noreturn]] static void lack_cell() { throw Error("a fitted EAM has no cell of its own"); }

  dynamics::Engine engine_;
};

}  // namespace

std::shared_ptr<const System> make_system(const Eam& eam, const System& costly) {
  return std::make_shared<FittedSystem>(eam, costly);
}

protocols::Material TaskSet::material_of(const Value& task) const {
  protocols::Material material = protocols::TaskSet::material_of(task);
  const Value* fit = task.find("fit");
  if (fit == nullptr) {
    return material;
  }
  // A fit means nothing far from the sizes that it has seen.
  material.unit.edges_A =
      material.unit.with_volume(material.unit.edges_A, fit->at("volume_A3").number());
  material.costly_system = material.system;
  const std::lock_guard lock(systems_mutex_);
  const auto known =
      std::ranges::find_if(systems_, [&](const auto& each) { return each.first == *fit; });
  material.system =
      known != systems_.end()
          ? known->second
          : systems_
                .emplace_back(*fit, make_system(protocols::from_value<Eam>(*fit), *material.system))
                .second;
  return material;
}

}  // namespace zmelt::fitted_eam
