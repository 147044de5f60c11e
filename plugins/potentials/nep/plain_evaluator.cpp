// The definition, in double precision, and the oracle of the vector code. An atom has neighbours j
// at the distance r in the direction u. With s = r/r_c, for the radial and for the angular
// functions:
//
//   fₖ(r) = [Tₖ(2(s − 1)² − 1) + 1] [1 + cos πs] / 4,      gₙ(r) = Σₖ c[n][k][a][b] fₖ(r).
//
// The descriptor lists these blocks, each over all n. It is scaled, and goes into a network.
//
//   radial        Σⱼ gₙ(rⱼ)
//   each l ≥ 1    (2l + 1)/4π · Σⱼ Σₖ gₙ(rⱼ) gₙ(rₖ) Pₗ(uⱼ·uₖ)
//   four-body     a constant times tr Q³, with Q = Σⱼ gₙ(rⱼ) (uⱼuⱼᵀ − 1/3)
//   five-body     a constant times |V|⁴, with V = Σⱼ gₙ(rⱼ) uⱼ
#include <Eigen/Core>
#include <utility>

#include "evaluators.hpp"

namespace zmelt::nep {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using std::numbers::pi;

/// One neighbour, as one set of functions sees it.
struct Bond {
  std::size_t neighbour;
  double r;
  Vector3d u;
  std::vector<ValueAndSlope> g;

  /// The gradient of gₙ(r) f(u) by the offset, from f and its gradient by u.
  Vector3d gradient(std::size_t n, double f, const Vector3d& by_u) const {
    return g[n].slope * f * u + g[n].value / r * (by_u - by_u.dot(u) * u);
  }
};

/// An entry of the descriptor, and its gradient by each neighbour's offset.
struct Entry {
  double value = 0;
  std::vector<Vector3d> gradients;
};

std::vector<ValueAndSlope> functions_at(const NepFunctions& functions, std::size_t a, std::size_t b,
                                        double r) {
  const double cutoff_A = functions.cutoff_A(a, b);
  const double s = r / cutoff_A;
  const ValueAndSlope x = {2 * (s - 1) * (s - 1) - 1, 4 * (s - 1) / cutoff_A};
  const ValueAndSlope fade = {(1 + std::cos(pi * s)) / 4, -pi * std::sin(pi * s) / (4 * cutoff_A)};
  std::vector<ValueAndSlope> g(functions.count);
  ValueAndSlope earlier = x;  // T₋₁ = T₁
  ValueAndSlope chebyshev = {1, 0};
  for (std::size_t k = 0; k < functions.basis; ++k) {
    const ValueAndSlope f = {(chebyshev.value + 1) * fade.value,
                             chebyshev.slope * fade.value + (chebyshev.value + 1) * fade.slope};
    for (std::size_t n = 0; n < functions.count; ++n) {
      g[n].value += functions.c(n, k, a, b) * f.value;
      g[n].slope += functions.c(n, k, a, b) * f.slope;
    }
    earlier = std::exchange(
        chebyshev, {2 * x.value * chebyshev.value - earlier.value,
                    2 * (x.slope * chebyshev.value + x.value * chebyshev.slope) - earlier.slope});
  }
  return g;
}

void add_radial(std::span<const Bond> bonds, std::span<Entry> block) {
  for (std::size_t n = 0; n < block.size(); ++n) {
    for (const Bond& j : bonds) {
      block[n].value += j.g[n].value;
      block[n].gradients[j.neighbour] = j.g[n].slope * j.u;
    }
  }
}

/// The blocks of all l, each with `count` entries.
void add_three_body(std::span<const Bond> bonds, std::size_t count, std::span<Entry> blocks) {
  for (const Bond& j : bonds) {
    for (const Bond& k : bonds) {
      const double cosine = j.u.dot(k.u);
      double earlier = 1;
      ValueAndSlope legendre = {cosine, 1};
      for (std::size_t first = 0; first < blocks.size(); first += count) {
        const auto l = static_cast<double>(first) / static_cast<double>(count) + 1;
        for (std::size_t n = 0; n < count; ++n) {
          const double weight = (2 * l + 1) / (4 * pi) * k.g[n].value;
          blocks[first + n].value += weight * j.g[n].value * legendre.value;
          // The sum is symmetric, so k's part of the gradient is as large as j's.
          blocks[first + n].gradients[j.neighbour] +=
              2 * weight * j.gradient(n, legendre.value, legendre.slope * k.u);
        }
        earlier = std::exchange(legendre,
                                {((2 * l + 1) * cosine * legendre.value - l * earlier) / (l + 1),
                                 (l + 1) * legendre.value + cosine * legendre.slope})
                      .value;
      }
    }
  }
}

void add_four_body(std::span<const Bond> bonds, std::span<Entry> block) {
  for (std::size_t n = 0; n < block.size(); ++n) {
    Matrix3d q = Matrix3d::Zero();
    for (const Bond& j : bonds) {
      q += j.g[n].value * (j.u * j.u.transpose() - Matrix3d::Identity() / 3);
    }
    block[n].value = four_body_factor * (q * q * q).trace();
    const Matrix3d by_q = 3 * four_body_factor * q * q;
    for (const Bond& j : bonds) {
      block[n].gradients[j.neighbour] =
          j.gradient(n, j.u.dot(by_q * j.u) - by_q.trace() / 3, 2 * by_q * j.u);
    }
  }
}

void add_five_body(std::span<const Bond> bonds, std::span<Entry> block) {
  for (std::size_t n = 0; n < block.size(); ++n) {
    Vector3d v = Vector3d::Zero();
    for (const Bond& j : bonds) {
      v += j.g[n].value * j.u;
    }
    block[n].value = five_body_factor * v.squaredNorm() * v.squaredNorm();
    const Vector3d by_v = 4 * five_body_factor * v.squaredNorm() * v;
    for (const Bond& j : bonds) {
      block[n].gradients[j.neighbour] = j.gradient(n, by_v.dot(j.u), by_v);
    }
  }
}

class PlainEvaluator final : public SiteEvaluator {
 public:
  PlainEvaluator(const NepFile& file, std::vector<std::size_t> elements)
      : file_(file), elements_(std::move(elements)) {}

  void evaluate(std::size_t element, std::span<Site> sites) override {
    const std::size_t a = elements_[element];
    for (Site& site : sites) {
      apply_network(file_.network_of(a), descriptor_of(a, site), site);
      for (std::size_t j = 0; j < site.neighbours.size(); ++j) {
        add_zbl(file_.zbl[a * file_.elements.size() + elements_[site.neighbours[j].element]], j,
                site);
      }
    }
  }

 private:
  std::vector<Bond> bonds_for(const NepFunctions& functions, std::size_t a,
                              const Site& site) const {
    std::vector<Bond> bonds;
    for (std::size_t j = 0; j < site.neighbours.size(); ++j) {
      const Vector3d offset_A(site.neighbours[j].offset_A.data());
      const std::size_t b = elements_[site.neighbours[j].element];
      if (const double r = offset_A.norm(); r < functions.cutoff_A(a, b)) {
        bonds.push_back({j, r, offset_A / r, functions_at(functions, a, b, r)});
      }
    }
    return bonds;
  }

  std::vector<Entry> descriptor_of(std::size_t a, const Site& site) const {
    std::vector<Entry> q(file_.descriptor_size(),
                         {0, std::vector<Vector3d>(site.neighbours.size(), Vector3d::Zero())});
    std::size_t used = 0;
    const auto next = [&](std::size_t size) {
      return std::span(q).subspan(std::exchange(used, used + size), size);
    };
    add_radial(bonds_for(file_.radial, a, site), next(file_.radial.count));
    const std::vector<Bond> bonds = bonds_for(file_.angular, a, site);
    const std::size_t count = file_.angular.count;
    add_three_body(bonds, count, next(file_.l_max * count));
    add_four_body(bonds, next(file_.has_four_body ? count : 0));
    add_five_body(bonds, next(file_.has_five_body ? count : 0));
    return q;
  }

  void apply_network(const NepNetwork& network, const std::vector<Entry>& q, Site& site) const {
    std::vector<double> by_entry(q.size());
    site.energy_eV = -network.b1;
    for (std::size_t neuron = 0; neuron < network.w1.size(); ++neuron) {
      const auto weight = [&](std::size_t d) {
        return network.w0[neuron * q.size() + d] * file_.scales[d];
      };
      double input = -network.b0[neuron];
      for (std::size_t d = 0; d < q.size(); ++d) {
        input += weight(d) * q[d].value;
      }
      const double output = std::tanh(input);
      site.energy_eV += network.w1[neuron] * output;
      for (std::size_t d = 0; d < q.size(); ++d) {
        by_entry[d] += network.w1[neuron] * (1 - output * output) * weight(d);
      }
    }
    for (std::size_t d = 0; d < q.size(); ++d) {
      for (std::size_t j = 0; j < site.neighbours.size(); ++j) {
        Eigen::Map<Vector3d>(site.gradients_eV_per_A[j].data()) += by_entry[d] * q[d].gradients[j];
      }
    }
  }

  const NepFile& file_;
  std::vector<std::size_t> elements_;
};

}  // namespace

std::unique_ptr<SiteEvaluator> make_plain_evaluator(const NepFile& file,
                                                    const std::vector<std::size_t>& elements) {
  return std::make_unique<PlainEvaluator>(file, elements);
}

}  // namespace zmelt::nep
