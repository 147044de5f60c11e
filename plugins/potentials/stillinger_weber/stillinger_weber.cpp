// Stillinger and Weber, Phys. Rev. B 31, 5262 (1985). An atom with the neighbours j and k has
//
//   E = ½ Σⱼ φ(rⱼ) + Σⱼ<ₖ λε (cos θⱼₖ − cos θ₀)² g(rⱼ) g(rₖ),
//   φ(r) = Aε [B (σ/r)ᵖ − (σ/r)^q] exp(σ/(r − aσ)),     g(r) = exp(γσ/(r − aσ)).
#include <algorithm>
#include <cmath>

#include "potential_files/potential_file.hpp"
#include "potential_files/sw_file.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt {
namespace {

using potential_files::SwEntry;
using potential_files::SwFile;

double dot(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// Nearly all files have p = 4 and q = 0, for which std::pow would take a third of a step.
double power(double x, double exponent) {
  return exponent == 0 ? 1 : exponent == 4 ? (x * x) * (x * x) : std::pow(x, exponent);
}

/// The angular factor, c₀ + c₁ cos θ + c₂ cos² θ in eV.
struct AngleTerm {
  double c0 = 0;
  double c1 = 0;
  double c2 = 0;
};

/// A file may give the entries (i, j, k) and (i, k, j) different values. LAMMPS then takes
/// whichever its list has, and this is their mean.
AngleTerm angle_term(const SwEntry& one, const SwEntry& other) {
  AngleTerm term;
  for (const SwEntry& each : {one, other}) {
    const double half_eV = each.lambda * each.epsilon_eV / 2;
    term.c0 += half_eV * each.cos_theta0 * each.cos_theta0;
    term.c1 -= 2 * half_eV * each.cos_theta0;
    term.c2 += half_eV;
  }
  return term;
}

class Evaluator final : public SiteEvaluator {
 public:
  Evaluator(const SwFile& file, const std::vector<std::size_t>& elements)
      : count_(elements.size()) {
    for (const std::size_t i : elements) {
      for (const std::size_t j : elements) {
        pairs_.push_back(file.entry(i, j, j));
        cutoffs_A_.push_back(pairs_.back().cutoff_A());
        for (const std::size_t k : elements) {
          angles_.push_back(angle_term(file.entry(i, j, k), file.entry(i, k, j)));
        }
      }
    }
  }

  void evaluate(std::size_t element, std::span<Site> sites) override {
    for (Site& site : sites) {
      const std::span<Bond> bonds = find_bonds(element, site.neighbours);
      site.energy_eV = sum_pairs(element, bonds);
      site.energy_eV += sum_angles(element, bonds);
      for (const Bond& bond : bonds) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          site.gradients_eV_per_A[bond.neighbour][axis] =
              bond.by_length * bond.direction[axis] + bond.by_turning[axis] * bond.inverse_length;
        }
      }
    }
  }

 private:
  /// A neighbour within its own cutoff.
  struct Bond {
    std::size_t neighbour;
    std::size_t element;
    Vector3 direction;
    double inverse_length;
    /// 1/(r − aσ).
    double inverse_gap;
    /// g(r), and its logarithm's derivative.
    double g;
    double g_log_slope;
    /// The gradient is by_length · direction + by_turning / length.
    double by_length;
    Vector3 by_turning;
  };

  std::span<Bond> find_bonds(std::size_t element, std::span<const Neighbour> neighbours) {
    bonds_.resize(std::max(bonds_.size(), neighbours.size()));
    std::size_t count = 0;
    for (std::size_t j = 0; j < neighbours.size(); ++j) {
      const auto& [offset_A, other] = neighbours[j];
      const std::size_t kind = element * count_ + other;
      const double squared_A2 = dot(offset_A, offset_A);
      if (squared_A2 < cutoffs_A_[kind] * cutoffs_A_[kind]) {
        const double r = std::sqrt(squared_A2);
        Bond& bond = bonds_[count++];
        bond.neighbour = j;
        bond.element = other;
        bond.inverse_length = 1 / r;
        bond.inverse_gap = 1 / std::min(r - pairs_[kind].a * pairs_[kind].sigma_A, -1e-12);
        bond.direction = {offset_A[0] * bond.inverse_length, offset_A[1] * bond.inverse_length,
                          offset_A[2] * bond.inverse_length};
      }
    }
    return std::span(bonds_).first(count);
  }

  double sum_pairs(std::size_t element, std::span<Bond> bonds) const {
    double sum_eV = 0;
    for (Bond& bond : bonds) {
      const SwEntry& pair = pairs_[element * count_ + bond.element];
      const double exponent = pair.sigma_A * bond.inverse_gap;
      bond.g = std::exp(pair.gamma * exponent);
      bond.g_log_slope = -pair.gamma * exponent * bond.inverse_gap;
      const double scale_eV = pair.A * pair.epsilon_eV / 2 * std::exp(exponent);
      const double repulsion = pair.B * power(pair.sigma_A * bond.inverse_length, pair.p);
      const double attraction = power(pair.sigma_A * bond.inverse_length, pair.q);
      const double energy_eV = scale_eV * (repulsion - attraction);
      sum_eV += energy_eV;
      bond.by_length = scale_eV * (pair.q * attraction - pair.p * repulsion) * bond.inverse_length -
                       energy_eV * exponent * bond.inverse_gap;
      bond.by_turning = {};
    }
    return sum_eV;
  }

  double sum_angles(std::size_t element, std::span<Bond> bonds) const {
    double sum_eV = 0;
    for (std::size_t later = 1; later < bonds.size(); ++later) {
      Bond j = bonds[later];
      for (Bond& k : bonds.first(later)) {
        const auto [c0, c1, c2] = angles_[(element * count_ + j.element) * count_ + k.element];
        const double cosine = dot(j.direction, k.direction);
        const double energy_eV = j.g * k.g * (c0 + cosine * (c1 + cosine * c2));
        const double by_cosine = j.g * k.g * (c1 + 2 * cosine * c2);
        sum_eV += energy_eV;
        // The cosine's gradient by one offset is (other direction − cos θ · own direction) / r.
        const auto add_gradient = [&](Bond& own, const Vector3 other) {
          own.by_length += energy_eV * own.g_log_slope - by_cosine * cosine * own.inverse_length;
          const auto [x, y, z] = own.by_turning;
          own.by_turning = {x + by_cosine * other[0], y + by_cosine * other[1],
                            z + by_cosine * other[2]};
        };
        add_gradient(j, k.direction);
        add_gradient(k, j.direction);
      }
      bonds[later] = j;
    }
    return sum_eV;
  }

  /// Of the cell's elements, by which the next three are indexed: the central atom's comes first.
  std::size_t count_;
  std::vector<SwEntry> pairs_;
  std::vector<double> cutoffs_A_;
  std::vector<AngleTerm> angles_;
  /// Scratch space, for one site.
  std::vector<Bond> bonds_;
};

class StillingerWeber final : public ManyBodyPotential {
 public:
  explicit StillingerWeber(const Settings& settings) {
    text::LineReader lines = potential_files::open_file(settings);
    file_ = potential_files::read_sw_file(lines);
    for (const auto& [elements, entry] : file_.entries) {
      cutoff_A_ = std::max(cutoff_A_, elements[1] == elements[2] ? entry.cutoff_A() : 0);
    }
  }

  double cutoff_A() const override { return cutoff_A_; }
  std::vector<std::string> elements() const override { return file_.elements; }

  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& setup) const override {
    return std::make_unique<Evaluator>(file_, setup.elements);
  }

 private:
  SwFile file_;
  double cutoff_A_ = 0;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::StillingerWeber>(
      "stillinger-weber",
      "The Stillinger-Weber potential, for any elements, from a LAMMPS .sw file.",
      {zmelt::potential_files::file_setting()});
}
