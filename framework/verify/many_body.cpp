// Tries a many-body potential on sites with neighbours in random places.
#include "zmelt/many_body.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "verify/checks.hpp"

namespace zmelt::verify {
namespace {

using Neighbours = std::vector<Neighbour>;

struct SiteResult {
  double energy_eV = 0;
  std::vector<Vector3> gradients_eV_per_A;

  /// What errors are measured against.
  double size() const {
    double largest = std::abs(energy_eV);
    for (const auto& [x, y, z] : gradients_eV_per_A) {
      largest = std::max(largest, std::hypot(x, y, z));
    }
    return largest + 1e-6;
  }
};

std::vector<SiteResult> evaluate(SiteEvaluator& evaluator, std::size_t element,
                                 std::span<const Neighbours> batch) {
  std::vector<SiteResult> results(batch.size());
  std::vector<Site> sites;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    results[i].gradients_eV_per_A.resize(batch[i].size());
    sites.push_back({batch[i], results[i].gradients_eV_per_A});
  }
  evaluator.evaluate(element, sites);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    results[i].energy_eV = sites[i].energy_eV;
  }
  return results;
}

void require_same(const std::string& change, const SiteResult& found, const SiteResult& expected,
                  double tolerance) {
  const double allowed = tolerance * expected.size();
  require_close("the energy " + change, found.energy_eV, expected.energy_eV, allowed);
  for (std::size_t i = 0; i < 3 * expected.gradients_eV_per_A.size(); ++i) {
    require_close("a gradient " + change, found.gradients_eV_per_A[i / 3][i % 3],
                  expected.gradients_eV_per_A[i / 3][i % 3], allowed);
  }
}

/// A batch for each of the first few elements, with from 0 to 18 neighbours a site.
class Trial {
 public:
  explicit Trial(const Potential& potential)
      : potential_(potential), cutoff_A_(potential.cutoff_A()) {
    require(cutoff_A_ > 0 && std::isfinite(cutoff_A_), "the cutoff is not a positive number");
    elements_.resize(std::clamp<std::size_t>(potential.elements().size(), 1, 4));
    std::iota(elements_.begin(), elements_.end(), 0);
    exact_ = potential.make_evaluator({elements_, true});
    std::mt19937 random(1);
    std::uniform_real_distribution<double> coordinate(-cutoff_A_, cutoff_A_);
    for (std::size_t count = 0; count <= 18; ++count) {
      Neighbours& neighbours = batch_.emplace_back();
      while (neighbours.size() < count) {
        const Vector3 offset_A = {coordinate(random), coordinate(random), coordinate(random)};
        if (const double r = std::hypot(offset_A[0], offset_A[1], offset_A[2]) / cutoff_A_;
            r > 0.35 && r < 0.999) {
          neighbours.push_back({offset_A, random() % elements_.size()});
        }
      }
    }
  }

  void require_gradients() const {
    const double step_A = 1e-6 * cutoff_A_;
    for_each_site([&](std::size_t element, Neighbours neighbours, const SiteResult& found) {
      for (std::size_t i = 0; i < 3 * neighbours.size(); ++i) {
        const auto energy_after = [&](double shift_A) {
          neighbours[i / 3].offset_A[i % 3] += shift_A;
          return alone(element, neighbours).energy_eV;
        };
        const double above_eV = energy_after(step_A);
        const double slope = (above_eV - energy_after(-2 * step_A)) / (2 * step_A);
        energy_after(step_A);
        const double given = found.gradients_eV_per_A[i / 3][i % 3];
        require(std::abs(given - slope) <= 1e-5 * found.size(),
                fmt::format("with {} neighbours, the energy's slope along one offset is {:.6g}, "
                            "but the gradient has {:.6g}{}",
                            neighbours.size(), slope, given,
                            std::abs(given + slope) < 0.01 * std::abs(slope)
                                ? "; the sign is wrong: return the derivative, not the force"
                                : ""));
      }
    });
  }

  void require_symmetry() const {
    for_each_site([&](std::size_t element, Neighbours neighbours, const SiteResult& found) {
      const auto require_same_energy = [&](const char* change) {
        require_close(change, alone(element, neighbours).energy_eV, found.energy_eV,
                      1e-9 * found.size());
      };
      std::ranges::reverse(neighbours);
      require_same_energy("the energy with the neighbours in another order");
      for (Neighbour& neighbour : neighbours) {
        const auto [x, y, z] = neighbour.offset_A;
        neighbour.offset_A = {z, 0.6 * x + 0.8 * y, 0.6 * y - 0.8 * x};
      }
      require_same_energy("the energy of the turned site");
    });
  }

  void require_smooth_cutoff() const {
    for_each_site([&](std::size_t element, Neighbours neighbours, const SiteResult& found) {
      neighbours.push_back({{0, 0, cutoff_A_ * (1 - 1e-9)}, neighbours.size() % elements_.size()});
      require_close("the energy with one more neighbour at the cutoff",
                    alone(element, neighbours).energy_eV, found.energy_eV,
                    0.01 * std::max(found.size(), 1.0));
    });
  }

  void require_same_in_batches() const {
    const std::unique_ptr<SiteEvaluator> fast = potential_.make_evaluator({elements_, false});
    for (const std::size_t element : elements_) {
      const std::vector<SiteResult> first = evaluate(*fast, element, batch_);
      evaluate(*fast, element, std::vector(batch_.rbegin(), batch_.rend()));
      const std::vector<SiteResult> again = evaluate(*fast, element, batch_);
      for (std::size_t site = 0; site < batch_.size(); ++site) {
        require_same("in a later call", again[site], first[site], 0);
        require_same("in a batch and in mixed precision", first[site], alone(element, batch_[site]),
                     1e-3);
      }
    }
  }

 private:
  SiteResult alone(std::size_t element, const Neighbours& neighbours) const {
    return evaluate(*exact_, element, {&neighbours, 1})[0];
  }

  template <class Test>
  void for_each_site(const Test& test) const {
    for (const std::size_t element : elements_) {
      for (const Neighbours& neighbours : batch_) {
        test(element, neighbours, alone(element, neighbours));
      }
    }
  }

  const Potential& potential_;
  double cutoff_A_;
  std::vector<std::size_t> elements_;
  std::unique_ptr<SiteEvaluator> exact_;
  std::vector<Neighbours> batch_;
};

}  // namespace

void check_many_body(const Potential& potential, Checklist& list) {
  list.check("gradients are the derivatives of the site energy",
             [&] { Trial(potential).require_gradients(); });
  list.check("neither turning a site nor the order of its neighbours matters",
             [&] { Trial(potential).require_symmetry(); });
  list.check("a neighbour at the cutoff adds no energy",
             [&] { Trial(potential).require_smooth_cutoff(); });
  list.check("batches, precision and earlier calls do not matter",
             [&] { Trial(potential).require_same_in_batches(); });
}

}  // namespace zmelt::verify
