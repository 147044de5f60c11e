// A neuroevolution potential, as GPUMD writes it in nep.txt. See Fan et al., J. Chem. Phys. 157,
// 114801 (2022), and Song et al., Nat. Commun. 15, 10208 (2024). The names are theirs.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "text/line_reader.hpp"

namespace zmelt::potential_files {

/// The radial or the angular functions gₙ(r) = Σₖ c[n][k][a][b] fₖ(r), for an atom of the element a
/// with a neighbour of b.
struct NepFunctions {
  /// n_max + 1, and basis_size + 1.
  std::size_t count = 0;
  std::size_t basis = 0;
  /// Of each element.
  std::vector<double> cutoffs_A;
  std::vector<double> coefficients;

  double cutoff_A(std::size_t a, std::size_t b) const { return (cutoffs_A[a] + cutoffs_A[b]) / 2; }
  double c(std::size_t n, std::size_t k, std::size_t a, std::size_t b) const {
    return coefficients[((n * basis + k) * cutoffs_A.size() + a) * cutoffs_A.size() + b];
  }
};

/// The energy is Σ_μ w1[μ] tanh(Σ_d w0[μ][d] q[d] − b0[μ]) − b1, for the scaled descriptor q.
struct NepNetwork {
  std::vector<double> w0;
  std::vector<double> b0;
  std::vector<double> w1;
  double b1 = 0;
};

/// The screened repulsion of two nuclei, by Ziegler, Biersack and Littmark.
struct ZblPair {
  std::array<int, 2> atomic_numbers = {};
  /// It fades between these radii. The outer one is 0 for a potential without it.
  double inner_A = 0;
  double outer_A = 0;
  /// A₁, B₁, A₂ and so on, of the screening function Σ Aᵢ exp(−Bᵢ x).
  std::array<double, 8> screening = {0.18175, 3.1998, 0.50986, 0.94229,
                                     0.28022, 0.4029, 0.02817, 0.20162};
};

struct NepFile {
  std::vector<std::string> elements;
  NepFunctions radial;
  NepFunctions angular;
  std::size_t l_max = 0;
  bool has_four_body = false;
  bool has_five_body = false;
  /// Of each element, or one for all.
  std::vector<NepNetwork> networks;
  /// Of each entry of the descriptor.
  std::vector<double> scales;
  /// For the elements a and b, at a · elements + b.
  std::vector<ZblPair> zbl;

  const NepNetwork& network_of(std::size_t element) const {
    return networks[networks.size() == 1 ? 0 : element];
  }
  std::size_t descriptor_size() const {
    return radial.count +
           angular.count * (l_max + (has_four_body ? 1 : 0) + (has_five_body ? 1 : 0));
  }
};

inline constexpr std::size_t highest_l_max = 8;

/// By its first word, also if it is of a form that `read_nep_file` refuses.
bool is_nep_file(text::LineReader& lines);
/// Throws InputError.
NepFile read_nep_file(text::LineReader& lines);

}  // namespace zmelt::potential_files
