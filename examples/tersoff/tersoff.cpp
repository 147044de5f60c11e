// Tersoff's silicon, Phys. Rev. B 37, 6991 (1988). A bond is weakened by the atom's other bonds:
//
//   E = ½ Σⱼ f(rⱼ) [A exp(−λ₁rⱼ) − b(ζⱼ) B exp(−λ₂rⱼ)],      b(ζ) = (1 + (βζ)ⁿ)^(−1/2n),
//   ζⱼ = Σₖ f(rₖ) g(cos θⱼₖ) exp(λ₃³ (rⱼ − rₖ)³),             g(x) = 1 + c²/d² − c²/(d² + x²).
#include <cmath>
#include <numbers>
#include <zmelt/many_body.hpp>

using namespace zmelt;

namespace {

// In eV and Å. The cutoff function f falls from 1 to 0 between R − D and R + D.
constexpr double A = 3264.7;
constexpr double B = 95.373;
constexpr double lambda1 = 3.2394;
constexpr double lambda2 = 1.3258;
constexpr double lambda3 = 1.3258;
constexpr double beta = 0.33675;
constexpr double n = 22.956;
constexpr double c = 4.8381;
constexpr double d = 2.0417;
constexpr double R = 3.0;
constexpr double D = 0.2;

ValueAndSlope cutoff_function(double r) {
  constexpr double rate = std::numbers::pi / (2 * D);
  return r < R - D ? ValueAndSlope{1, 0}
                   : ValueAndSlope{(1 - std::sin(rate * (r - R))) / 2,
                                   -rate * std::cos(rate * (r - R)) / 2};
}

ValueAndSlope bond_order(double zeta) {
  const double power = std::pow(beta * zeta, n);
  const double b = std::pow(1 + power, -1 / (2 * n));
  return {b, zeta > 0 ? -b * power / (2 * zeta * (1 + power)) : 0};
}

class Evaluator final : public SiteEvaluator {
 public:
  void evaluate(std::size_t /*element*/, std::span<Site> sites) override {
    for (Site& site : sites) {
      bonds_.clear();
      for (const Neighbour& neighbour : site.neighbours) {
        const auto [x, y, z] = neighbour.offset_A;
        const double r = std::hypot(x, y, z);
        bonds_.push_back({r, {x / r, y / r, z / r}, cutoff_function(r)});
      }
      for (std::size_t j = 0; j < bonds_.size(); ++j) {
        add_bond(j, site);
      }
    }
  }

 private:
  struct Bond {
    double r;
    Vector3 direction;
    ValueAndSlope f;
  };

  /// What the neighbour k adds to ζⱼ, and its derivatives.
  struct Share {
    std::size_t k;
    double cosine;
    double value;
    double by_rj;
    double by_rk;
    double by_cosine;
  };

  Share share_of(std::size_t k, const Bond& own) const {
    const Bond& other = bonds_[k];
    const double cosine = own.direction[0] * other.direction[0] +
                          own.direction[1] * other.direction[1] +
                          own.direction[2] * other.direction[2];
    const double width = d * d + cosine * cosine;
    const double g = 1 + c * c / (d * d) - c * c / width;
    const double gap = lambda3 * (own.r - other.r);
    const double rise = std::exp(gap * gap * gap);
    const double value = other.f.value * g * rise;
    const double by_rj = value * 3 * lambda3 * gap * gap;
    return {k,
            cosine,
            value,
            by_rj,
            other.f.slope * g * rise - by_rj,
            other.f.value * rise * 2 * c * c * cosine / (width * width)};
  }

  void add_bond(std::size_t j, Site& site) {
    const Bond& own = bonds_[j];
    double zeta = 0;
    shares_.clear();
    for (std::size_t k = 0; k < bonds_.size(); ++k) {
      zeta += k == j ? 0 : shares_.emplace_back(share_of(k, own)).value;
    }
    const ValueAndSlope b = bond_order(zeta);
    const double repulsion = A * std::exp(-lambda1 * own.r) / 2;
    const double attraction = B * std::exp(-lambda2 * own.r) / 2;
    site.energy_eV += own.f.value * (repulsion - b.value * attraction);

    const auto add = [&](std::size_t neighbour, double size, const Vector3& direction) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        site.gradients_eV_per_A[neighbour][axis] += size * direction[axis];
      }
    };
    add(j,
        own.f.slope * (repulsion - b.value * attraction) +
            own.f.value * (lambda2 * b.value * attraction - lambda1 * repulsion),
        own.direction);
    const double by_zeta = -own.f.value * b.slope * attraction;
    for (const auto& [k, cosine, value, by_rj, by_rk, by_cosine] : shares_) {
      const Bond& other = bonds_[k];
      add(j, by_zeta * (by_rj - by_cosine * cosine / own.r), own.direction);
      add(j, by_zeta * by_cosine / own.r, other.direction);
      add(k, by_zeta * (by_rk - by_cosine * cosine / other.r), other.direction);
      add(k, by_zeta * by_cosine / other.r, own.direction);
    }
  }

  // Each run has an evaluator of its own, so these need no lock.
  std::vector<Bond> bonds_;
  std::vector<Share> shares_;
};

class Tersoff final : public ManyBodyPotential {
 public:
  double cutoff_A() const override { return R + D; }
  std::string element() const override { return "Si"; }
  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& /*setup*/) const override {
    return std::make_unique<Evaluator>();
  }
};

}  // namespace

ZMELT_PLUGIN(registry) { registry.add<Tersoff>("tersoff-silicon", "Tersoff's silicon of 1988."); }
