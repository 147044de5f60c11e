#include "branches/branches.hpp"

#include <algorithm>
#include <cmath>

namespace zmelt::branches {
namespace {

constexpr std::size_t most_blocks = 2000;

void add_run(Block& block, const Run& run) {
  ++block.runs;
  block.plateau_K.add(run.solid_temperature_K, run.melted ? run.waiting_time_ps : run.window_ps);
  if (run.melted) {
    ++block.melts;
    block.liquid_K.add(run.liquid_temperature_K, 1);
    block.liquid_GPa.add(run.liquid_pressure_GPa, 1);
  } else {
    block.solid_K.add(run.solid_temperature_K, 1);
    block.solid_GPa.add(run.solid_pressure_GPa, 1);
  }
}

}  // namespace

void Mean::add(double value, double its_weight) {
  if (!std::isnan(value) && its_weight > 0) {
    weight += its_weight;
    sum += its_weight * value;
  }
}

Scan make_scan(std::span<const Run> runs) {
  Scan scan;
  scan.has_energy = std::ranges::none_of(runs, [](const Run& run) {
    return std::isnan(run.energy_eV) && !std::isnan(run.initial_temperature_K);
  });
  const std::size_t block_size = 1 + runs.size() / most_blocks;
  double temperature_K = missing;
  for (const Run& run : runs) {
    const double abscissa = scan.abscissa_of(run);
    if (std::isnan(abscissa)) {
      continue;
    }
    if (run.initial_temperature_K != temperature_K ||
        scan.blocks.back().runs == static_cast<double>(block_size)) {
      scan.blocks.push_back({abscissa});
      temperature_K = run.initial_temperature_K;
    }
    Block& block = scan.blocks.back();
    add_run(block, run);
    block.abscissa += (abscissa - block.abscissa) / block.runs;
  }
  std::ranges::stable_sort(scan.blocks, {}, &Block::abscissa);
  return scan;
}

Scan reweighted(Scan scan, numerics::RandomStream& random) {
  for (Block& block : scan.blocks) {
    const double factor = -std::log1p(-random.uniform());
    block.runs *= factor;
    block.melts *= factor;
    for (Mean* mean :
         {&block.solid_K, &block.solid_GPa, &block.plateau_K, &block.liquid_K, &block.liquid_GPa}) {
      *mean = {mean->weight * factor, mean->sum * factor};
    }
  }
  return scan;
}

numerics::LineFit fit_branch(const Scan& scan, Mean Block::*quantity, Reach reach) {
  numerics::LineFit line;
  for (const Block& block : scan.blocks) {
    const Mean& mean = block.*quantity;
    if (mean.weight > 0 && reach.contains(block.abscissa)) {
      line.add(block.abscissa, mean.value(), mean.weight);
    }
  }
  return line;
}

double branch_error(const Scan& scan, Mean Block::*quantity, Reach reach, double abscissa) {
  const numerics::LineFit line = fit_branch(scan, quantity, reach);
  double blocks = 0;
  double weight = 0;
  double squares = 0;
  for (const Block& block : scan.blocks) {
    const Mean& mean = block.*quantity;
    if (mean.weight > 0 && reach.contains(block.abscissa)) {
      const double leverage =
          1 + (abscissa - line.mean_x()) * (block.abscissa - line.mean_x()) / line.variance_x();
      squares += std::pow(mean.weight * leverage * (mean.value() - line.at(block.abscissa)), 2);
      weight += mean.weight;
      ++blocks;
    }
  }
  return blocks > 2 ? std::sqrt(squares * blocks / (blocks - 2)) / weight : missing;
}

Reach local_reach(const Scan& scan, Mean Block::*temperature, double abscissa) {
  std::vector<double> distances;
  for (const Block& block : scan.blocks) {
    if ((block.*temperature).weight > 0) {
      distances.push_back(std::abs(block.abscissa - abscissa));
    }
  }
  const numerics::LineFit whole = fit_branch(scan, temperature, {-HUGE_VAL, HUGE_VAL});
  if (!std::isfinite(whole.slope())) {
    return {-HUGE_VAL, HUGE_VAL};
  }
  std::ranges::sort(distances);
  double radius = distances[0] + 0.2 * std::abs(whole.at(abscissa) / whole.slope());
  // A coarse scan still needs two abscissas for a line, and three for an error.
  for (int more = 0; more < 2; ++more) {
    const auto next = std::ranges::upper_bound(distances, distances[0] * (1 + 1e-6));
    distances.erase(distances.begin(), next == distances.end() ? next - 1 : next);
    radius = std::max(radius, distances[0] * (1 + 1e-6));
  }
  return {abscissa - radius, abscissa + radius};
}

}  // namespace zmelt::branches
