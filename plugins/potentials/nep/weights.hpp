// The parameters for atoms of one element, in single precision and in the order that the vector
// code reads them. They hold only the cell's elements.
#pragma once

#include "evaluators.hpp"

namespace zmelt::nep {

/// The vector code's basis is Fₖ = Tₖ [1 + cos πs] / 4, so the 1 of fₖ is part of F₀'s coefficient.
struct FunctionWeights {
  /// c[n][b][k].
  std::vector<float> coefficients;
  /// For each element b.
  std::vector<float> inverse_cutoffs_per_A;
};

struct Weights {
  /// `a` and `elements` are places in the file's elements.
  Weights(const NepFile& file, std::size_t a, const std::vector<std::size_t>& elements);

  FunctionWeights radial;
  FunctionWeights angular;
  /// w0 includes the descriptor's scales.
  std::vector<float> w0;
  std::vector<float> b0;
  std::vector<float> w1;
  double b1;
  /// For each element b.
  std::vector<float> angular_cutoffs_A2;
  std::vector<ZblPair> zbl;
  double longest_zbl_A = 0;
};

}  // namespace zmelt::nep
