#include "weights.hpp"

#include <algorithm>

namespace zmelt::nep {
namespace {

std::vector<float> narrowed(const std::vector<double>& values) {
  std::vector<float> narrow(values.size());
  std::ranges::transform(values, narrow.begin(),
                         [](double value) { return static_cast<float>(value); });
  return narrow;
}

FunctionWeights weights_of(const NepFunctions& functions, std::size_t a,
                           const std::vector<std::size_t>& elements) {
  std::vector<double> coefficients;
  for (std::size_t n = 0; n < functions.count; ++n) {
    for (const std::size_t b : elements) {
      const std::size_t first = coefficients.size();
      for (std::size_t k = 0; k < functions.basis; ++k) {
        coefficients.push_back(functions.c(n, k, a, b));
        coefficients[first] += functions.c(n, k, a, b);
      }
    }
  }
  std::vector<double> inverse_cutoffs(elements.size());
  std::ranges::transform(elements, inverse_cutoffs.begin(),
                         [&](std::size_t b) { return 1 / functions.cutoff_A(a, b); });
  return {narrowed(coefficients), narrowed(inverse_cutoffs)};
}

}  // namespace

Weights::Weights(const NepFile& file, std::size_t a, const std::vector<std::size_t>& elements)
    : radial(weights_of(file.radial, a, elements)),
      angular(weights_of(file.angular, a, elements)),
      b0(narrowed(file.network_of(a).b0)),
      w1(narrowed(file.network_of(a).w1)),
      b1(file.network_of(a).b1) {
  for (const double weight : file.network_of(a).w0) {
    w0.push_back(static_cast<float>(weight * file.scales[w0.size() % file.scales.size()]));
  }
  for (const std::size_t b : elements) {
    zbl.push_back(file.zbl[a * file.elements.size() + b]);
    longest_zbl_A = std::max(longest_zbl_A, zbl.back().outer_A);
    angular_cutoffs_A2.push_back(static_cast<float>(std::pow(file.angular.cutoff_A(a, b), 2)));
  }
}

}  // namespace zmelt::nep
