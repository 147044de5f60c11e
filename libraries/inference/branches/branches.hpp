// The solid and the liquid branch of a Z curve, in a form that is quick to fit and to resample.
#pragma once

#include <span>
#include <vector>

#include "line_fit/line_fit.hpp"
#include "random/random_stream.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::branches {

/// A weighted mean that grows one value at a time, and passes over missing ones.
struct Mean {
  double weight = 0;
  double sum = 0;

  void add(double value, double its_weight);
  double value() const { return sum / weight; }
};

/// One run or, in a large campaign, a few runs of one initial temperature.
struct Block {
  /// The energy in eV or, if any run lacks one, the initial temperature in K. Each is linear in the
  /// other.
  double abscissa = 0;
  double runs = 0;
  double melts = 0;
  /// Of the runs that stayed solid.
  Mean solid_K = {};
  Mean solid_GPa = {};
  /// Of every solid plateau, weighted by its duration.
  Mean plateau_K = {};
  Mean liquid_K = {};
  Mean liquid_GPa = {};
};

struct Scan {
  bool has_energy = true;
  /// Rising in abscissa.
  std::vector<Block> blocks;

  double abscissa_of(const Run& run) const {
    return has_energy ? run.energy_eV : run.initial_temperature_K;
  }
};

/// Leaves out runs with neither an energy nor an initial temperature.
Scan make_scan(std::span<const Run> runs);

/// One draw of the Bayesian bootstrap: each block's weights times an exponential variate. Unlike
/// resampling, it never empties a branch.
Scan reweighted(Scan scan, numerics::RandomStream& random);

/// The abscissas that a local fit uses.
struct Reach {
  double from = 0;
  double to = 0;

  bool contains(double abscissa) const { return abscissa >= from && abscissa <= to; }
};

/// The stretch of a branch, from its end nearest to `abscissa`, over which its temperature changes
/// by 20%. A whole branch is too curved for a line.
Reach local_reach(const Scan& scan, Mean Block::*temperature, double abscissa);

/// The line gives NaN unless it has points at two abscissas.
numerics::LineFit fit_branch(const Scan& scan, Mean Block::*quantity, Reach reach);

/// The standard error of that line at `abscissa`, from the scatter of the blocks about it (White's
/// estimator). It holds whether or not the weights match the noise.
double branch_error(const Scan& scan, Mean Block::*quantity, Reach reach, double abscissa);

}  // namespace zmelt::branches
