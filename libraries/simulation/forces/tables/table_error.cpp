#include "forces/tables/table_error.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::forces {
namespace {

/// A sketch of the radial distribution function: a first peak of height 3 at x = 1, then 1.
double pair_correlation(double x, double width) {
  const double peak = std::exp(-0.5 * std::pow((x - 1) / width, 2));
  return x < 1 ? 3 * peak : 1 + 2 * peak;
}

/// From the first six shells of fcc, which stands in for any dense crystal.
double embedding_slope_in_crystal(const Embedding& embedding, double spacing_A, double cutoff_A) {
  double density = 0;
  int shell = 0;
  for (const int neighbours : {12, 6, 24, 12, 24, 8}) {
    const double r = spacing_A * std::sqrt(++shell);
    density += r < cutoff_A ? neighbours * embedding.density(r).value : 0;
  }
  ValueAndSlope energy;
  embedding.embed({&density, 1}, {&energy, 1});
  return energy.slope;
}

double look_up(const Tables& tables, const Coefficients& coefficients, double r) {
  const double t = tables.t0 + r * (tables.t1 + r * tables.t2);
  const auto piece = static_cast<std::size_t>(std::max(std::floor(t + 0.5), 0.0));
  double sum = 0;
  for (std::size_t p = tables.degree + 1; p-- > 0;) {
    sum = sum * (t - static_cast<double>(piece)) + coefficients[tables.index(piece, p)];
  }
  return sum;
}

struct RelativeError {
  double error = 0;
  double size = 0;

  void add(double weight, double found, double exact) {
    error += weight * (found - exact) * (found - exact);
    size += weight * exact * exact;
  }
  double rms() const { return error == 0 ? 0 : std::sqrt(error / size); }
};

}  // namespace

TableJudge::TableJudge(const Potential& potential, double spacing_A, double from_A) {
  // A prime, so that the points do not keep step with the pieces or with a file's own grid.
  constexpr int count = 4001;
  const double cutoff_A = potential.cutoff_A();
  const Embedding* embedding = potential.embedding();
  if (embedding != nullptr) {
    embedding_slope_ = embedding_slope_in_crystal(*embedding, spacing_A, cutoff_A);
  }
  for (int i = 0; i < count; ++i) {
    const double r = std::lerp(from_A, cutoff_A, (i + 0.5) / count);
    const ValueAndSlope density = embedding != nullptr ? embedding->density(r) : ValueAndSlope{};
    points_.push_back({r,
                       {r * r * pair_correlation(r / spacing_A, 0.04),
                        r * r * pair_correlation(r / spacing_A, 0.08)},
                       -(potential.pair(r).slope + 2 * embedding_slope_ * density.slope) / r,
                       density.value});
  }
}

double TableJudge::error(const Tables& tables) const {
  std::array<RelativeError, 2> forces;
  RelativeError densities;
  for (const auto& [r, weights, exact_strength, exact_density] : points_) {
    double strength = look_up(tables, tables.pair_strength, r);
    if (!tables.density.empty()) {
      strength += 2 * embedding_slope_ * look_up(tables, tables.density_strength, r);
      densities.add(weights[1], look_up(tables, tables.density, r), exact_density);
    }
    forces[0].add(weights[0], r * strength, r * exact_strength);
    forces[1].add(weights[1], r * strength, r * exact_strength);
  }
  return std::max({forces[0].rms(), forces[1].rms(), densities.rms()});
}

double TableJudge::sharpest_kink_A() const {
  double sharpest = 0;
  double kink_A = points_.front().r;
  const auto at = [&](std::size_t i) { return points_[i].strength; };
  for (std::size_t i = 2; i + 2 < points_.size(); ++i) {
    const double fourth_difference =
        at(i - 2) - 4 * at(i - 1) + 6 * at(i) - 4 * at(i + 1) + at(i + 2);
    const double sharpness = points_[i].weights[1] * fourth_difference * fourth_difference;
    if (sharpness > sharpest) {
      sharpest = sharpness;
      kink_A = points_[i].r;
    }
  }
  return kink_A;
}

}  // namespace zmelt::forces
