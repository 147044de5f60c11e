#include "forces/tables/table_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace zmelt::forces {
namespace {

using Polynomial = std::array<double, compact_degree + 1>;

/// Where to sample a piece, and what the value there adds to the coefficient of each power.
struct FitNode {
  double x = 0;
  Polynomial weights = {};
};

/// A truncated Chebyshev series over x from −½ to `last_x`: close to the best fit, and it averages
/// over noise.
std::vector<FitNode> chebyshev_nodes(std::size_t count, std::size_t degree, double last_x) {
  const double half_width = (last_x + 0.5) / 2;
  const double centre = last_x - half_width;
  std::vector<FitNode> nodes(count);
  for (std::size_t k = 0; k < count; ++k) {
    const double angle =
        std::numbers::pi * (static_cast<double>(k) + 0.5) / static_cast<double>(count);
    nodes[k].x = centre + half_width * std::cos(angle);
    Polynomial previous = {-centre / half_width, 1 / half_width};  // T₋₁ = T₁
    Polynomial chebyshev = {1};
    for (std::size_t n = 0; n <= degree; ++n) {
      const double weight = (n == 0 ? 1 : 2) * std::cos(static_cast<double>(n) * angle);
      Polynomial next = {};
      for (std::size_t p = 0; p <= degree; ++p) {
        nodes[k].weights[p] += weight * chebyshev[p] / static_cast<double>(count);
        const double times_x = p == 0 ? 0 : chebyshev[p - 1];
        next[p] = 2 * (times_x - centre * chebyshev[p]) / half_width - previous[p];
      }
      previous = std::exchange(chebyshev, next);
    }
  }
  return nodes;
}

/// The functions of a Tables, in its order.
std::array<double, 4> functions_at(const Potential& potential, double r) {
  const ValueAndSlope pair = potential.pair(r);
  const Embedding* embedding = potential.embedding();
  const ValueAndSlope density = embedding != nullptr ? embedding->density(r) : ValueAndSlope{};
  std::array values = {pair.value, -pair.slope / r, density.value, -density.slope / r};
  for (double& value : values) {
    if (!std::isfinite(value)) {
      throw Error(
          fmt::format("the potential \"{}\" returned {} at {:.4f} Å", potential.name(), value, r));
    }
    value = std::clamp(value, -1e30, 1e30);
  }
  return values;
}

}  // namespace

Tables lay_out(std::size_t pieces, std::size_t degree, double closest_A, double farthest_A,
               double bend) {
  // The margin keeps a rounded t within the first and the last piece.
  const double margin = 1e-6 * static_cast<double>(pieces);
  const double span = farthest_A - closest_A;
  const double slope = (static_cast<double>(pieces) - 2 * margin) / (span * (1 - bend / 2));
  const double t2 = -slope * bend / (2 * span);
  const double t1 = slope - 2 * t2 * closest_A;
  return {pieces, degree, closest_A, margin - 0.5 - closest_A * (t1 + t2 * closest_A), t1, t2};
}

double distance_at(const Tables& tables, double t) {
  const double rise = t - tables.t0;
  return 2 * rise / (tables.t1 + std::sqrt(tables.t1 * tables.t1 + 4 * tables.t2 * rise));
}

Tables fit_tables(Tables tables, const Potential& potential) {
  const double cutoff_A = potential.cutoff_A();
  const std::size_t count = tables.degree == compact_degree ? 32 : 6;
  const std::vector<FitNode> whole = chebyshev_nodes(count, tables.degree, 0.5);
  const double last_x = tables.t0 + cutoff_A * (tables.t1 + cutoff_A * tables.t2) -
                        static_cast<double>(tables.pieces - 1);
  // High powers over a short stretch would cancel badly in single precision.
  const std::vector<FitNode> last = chebyshev_nodes(count, last_x < 0 ? 3 : tables.degree, last_x);

  const std::array all = {&tables.pair_energy, &tables.pair_strength, &tables.density,
                          &tables.density_strength};
  const std::size_t functions = potential.embedding() == nullptr ? 2 : 4;
  for (std::size_t f = 0; f < functions; ++f) {
    all[f]->resize((tables.degree + 1) * tables.pieces);
  }
  for (std::size_t piece = 0; piece < tables.pieces; ++piece) {
    std::array<Polynomial, 4> sums = {};
    for (const FitNode& node : piece + 1 < tables.pieces ? whole : last) {
      const double r = distance_at(tables, static_cast<double>(piece) + node.x);
      const auto values = functions_at(potential, std::clamp(r, tables.closest_A, cutoff_A));
      for (std::size_t f = 0; f < functions; ++f) {
        for (std::size_t p = 0; p <= tables.degree; ++p) {
          sums[f][p] += node.weights[p] * values[f];
        }
      }
    }
    for (std::size_t f = 0; f < functions; ++f) {
      for (std::size_t p = 0; p <= tables.degree; ++p) {
        (*all[f])[tables.index(piece, p)] = static_cast<float>(sums[f][p]);
      }
    }
  }
  return tables;
}

}  // namespace zmelt::forces
