// Where half of the runs melt within the window.
#pragma once

#include "branches/branches.hpp"

namespace zmelt {

/// The melt probability 1 / (1 + exp(−(x − centre) / width)).
struct Logistic {
  double centre = 0;
  double width = 0;
};

/// The scan must have both outcomes, and more than one abscissa.
Logistic guess_half_melting(const branches::Scan& scan);

/// Firth's penalised likelihood (Biometrika 80, 27), which has a maximum even when every melt lies
/// above every unmelted run, as is common with one run at each energy.
Logistic fit_half_melting(const branches::Scan& scan, const Logistic& start);

/// Where the limit may lie, as far as the grid alone decides.
struct Gap {
  double centre = 0;
  double half_width = 0;
};

/// Only runs of both outcomes on both sides of the fitted `centre` show how steeply the melted
/// fraction rises. Without them the penalty settles the fit, and alike in every resample.
Gap unresolved_gap(const branches::Scan& scan, double centre);

}  // namespace zmelt
