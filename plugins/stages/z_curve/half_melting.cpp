#include "half_melting.hpp"

#include <algorithm>
#include <cmath>

#include "optimise/peak.hpp"

namespace zmelt {
namespace {

/// The blocks with their outcomes alone, and those of one abscissa merged.
std::vector<branches::Block> levels_of(const branches::Scan& scan) {
  std::vector<branches::Block> levels;
  for (const branches::Block& block : scan.blocks) {
    if (levels.empty() || levels.back().abscissa != block.abscissa) {
      levels.push_back({block.abscissa});
    }
    levels.back().runs += block.runs;
    levels.back().melts += block.melts;
  }
  return levels;
}

double penalised_likelihood(const std::vector<branches::Block>& levels, const Logistic& curve) {
  double log_likelihood = 0;
  // The Fisher information of the intercept and the slope is the weight times [1, x; x, x²].
  numerics::LineFit information;
  double weight = 0;
  for (const branches::Block& level : levels) {
    const double z = (level.abscissa - curve.centre) / curve.width;
    log_likelihood += level.melts * z - level.runs * std::max(z, 0.0);
    if (std::abs(z) < 40) {
      const double odds = std::exp(-std::abs(z));
      const double variance = level.runs * odds / ((1 + odds) * (1 + odds));
      log_likelihood -= level.runs * std::log1p(odds);
      information.add(level.abscissa, 0, variance);
      weight += variance;
    }
  }
  return weight > 0 ? log_likelihood + std::log(weight * weight * information.variance_x()) / 2
                    : -HUGE_VAL;
}

}  // namespace

Logistic guess_half_melting(const branches::Scan& scan) {
  // Spearman and Kärber's estimate: the area above the curve of the melted fraction.
  const std::vector<branches::Block> levels = levels_of(scan);
  double centre = levels[0].abscissa;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const double melted =
        levels[i].melts / levels[i].runs + levels[i - 1].melts / levels[i - 1].runs;
    centre += (1 - melted / 2) * (levels[i].abscissa - levels[i - 1].abscissa);
  }
  return {centre, (levels.back().abscissa - levels[0].abscissa) / 20};
}

Logistic fit_half_melting(const branches::Scan& scan, const Logistic& start) {
  const std::vector<branches::Block> levels = levels_of(scan);
  const auto curve_at = [&](std::span<const double> x) {
    return Logistic{start.centre + start.width * x[0], start.width * std::exp(x[1])};
  };
  return curve_at(optimise::simplex_search(
      [&](std::span<const double> x) { return penalised_likelihood(levels, curve_at(x)); }, {0, 0},
      30));
}

Gap unresolved_gap(const branches::Scan& scan, double centre) {
  double lowest_melt = HUGE_VAL;
  double highest_solid = -HUGE_VAL;
  for (const branches::Block& block : scan.blocks) {
    lowest_melt = block.melts > 0 ? std::min(lowest_melt, block.abscissa) : lowest_melt;
    highest_solid = block.melts < block.runs ? block.abscissa : highest_solid;
  }
  if (highest_solid < lowest_melt) {
    return {(highest_solid + lowest_melt) / 2, (lowest_melt - highest_solid) / 2};
  }
  const auto above = std::ranges::upper_bound(scan.blocks, centre, {}, &branches::Block::abscissa);
  const bool overlaps = lowest_melt <= centre && centre <= highest_solid;
  if (overlaps || above == scan.blocks.begin() || above == scan.blocks.end()) {
    return {centre, 0};
  }
  return {centre, std::min(above->abscissa - centre, centre - std::prev(above)->abscissa)};
}

}  // namespace zmelt
