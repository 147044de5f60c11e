// The guard of potentials. A plugin is not blamed for a NaN that it was given.
#include <fmt/format.h>

#include <cmath>
#include <map>
#include <mutex>

#include "core/host.hpp"
#include "runtime/plugins/guard.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt::runtime {
namespace {

void refuse_nan(const Blame& blame, const char* place, double argument, ValueAndSlope result) {
  if (std::isunordered(result.value, result.slope) && std::isfinite(argument)) [[unlikely]] {
    blame.fail(fmt::format("returned NaN at {} {:.5g}", place, argument));
  }
}

class EvaluatorGuard final : public Guard<SiteEvaluator> {
 public:
  using Guard::Guard;

  void evaluate(std::size_t element, std::span<Site> sites) override {
    call(&SiteEvaluator::evaluate, element, sites);
    for (const Site& site : sites) {
      Vector3 sum = {};
      for (const Vector3& gradient : site.gradients_eV_per_A) {
        sum = {sum[0] + gradient[0], sum[1] + gradient[1], sum[2] + gradient[2]};
      }
      if (!std::isfinite(site.energy_eV + sum[0] + sum[1] + sum[2])) [[unlikely]] {
        blame_.fail(fmt::format("returned NaN or an infinity for a site with {} neighbours",
                                site.neighbours.size()));
      }
    }
  }
};

/// Only a host can name a plugin.
struct Naming : Host {
  using Host::set_name;
};

class PotentialGuard final : public Guard<Potential>, private Embedding {
 public:
  PotentialGuard(std::shared_ptr<Potential> potential, Blame blame)
      : Guard(std::move(potential), std::move(blame)), embedding_(call(&Potential::embedding)) {}

  double cutoff_A() const override { return number(&Potential::cutoff_A, "cutoff"); }
  ValueAndSlope pair(double distance_A) const override {
    const ValueAndSlope energy = call(&Potential::pair, distance_A);
    refuse_nan(blame_, at_distance, distance_A, energy);
    return energy;
  }
  void pairs(std::span<const double> distances_A,
             std::span<ValueAndSlope> energies) const override {
    call(&Potential::pairs, distances_A, energies);
    for (std::size_t i = 0; i < distances_A.size(); ++i) {
      refuse_nan(blame_, at_distance, distances_A[i], energies[i]);
    }
  }
  std::optional<InversePowers> inverse_powers() const override {
    const std::optional<InversePowers> powers = call(&Potential::inverse_powers);
    if (powers && std::isunordered(powers->c12, powers->c6)) {
      blame_.fail("returned NaN in its inverse powers");
    }
    return powers;
  }
  std::string element() const override { return call(&Potential::element); }
  std::optional<double> mass_amu() const override {
    const std::optional<double> mass = call(&Potential::mass_amu);
    if (mass && std::isnan(*mass)) {
      blame_.fail("returned NaN as its mass");
    }
    return mass;
  }
  const Embedding* embedding() const override { return embedding_ == nullptr ? nullptr : this; }
  std::vector<std::string> elements() const override { return call(&Potential::elements); }

  const Potential& between(std::size_t atom, std::size_t neighbour) const override {
    const Potential* part = blame_([&] { return &inner_->between(atom, neighbour); });
    if (part == inner_.get()) {
      return *this;
    }
    const std::lock_guard lock(parts_mutex_);
    std::unique_ptr<Potential>& guard = parts_[part];
    if (guard == nullptr) {
      // Every member of a potential is const.
      guard = std::make_unique<PotentialGuard>(
          std::shared_ptr<Potential>(inner_, const_cast<Potential*>(part)), blame_);
      Naming::set_name(*guard, name());
    }
    return *guard;
  }

  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& setup) const override {
    std::unique_ptr<SiteEvaluator> made = call(&Potential::make_evaluator, setup);
    return made ? std::make_unique<EvaluatorGuard>(std::move(made), blame_) : nullptr;
  }

 private:
  static constexpr const char* at_distance = "r (Å) =";

  double highest_density() const override {
    return blame_.call(*embedding_, &Embedding::highest_density);
  }
  ValueAndSlope density(double distance_A) const override {
    const ValueAndSlope share = blame_([&] { return embedding_->density(distance_A); });
    refuse_nan(blame_, at_distance, distance_A, share);
    return share;
  }
  void embed(std::span<const double> densities, std::span<ValueAndSlope> energies) const override {
    blame_([&] { embedding_->embed(densities, energies); });
    for (std::size_t i = 0; i < densities.size(); ++i) {
      refuse_nan(blame_, "the density", densities[i], energies[i]);
    }
  }

  const Embedding* embedding_;
  mutable std::mutex parts_mutex_;
  mutable std::map<const Potential*, std::unique_ptr<Potential>> parts_;
};

}  // namespace

std::shared_ptr<Plugin> guard_potential(std::string_view kind,
                                        const std::shared_ptr<Plugin>& plugin) {
  return kind == Potential::kind
             ? std::make_shared<PotentialGuard>(std::static_pointer_cast<Potential>(plugin),
                                                Blame(kind, plugin->name()))
             : nullptr;
}

}  // namespace zmelt::runtime
