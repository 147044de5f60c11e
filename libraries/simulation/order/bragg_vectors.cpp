// A Bragg vector has an intensity |ρ_k|²/M² of order 1 in any M atoms picked at random, and every
// other vector has one near 1/M. So all wave vectors of the box are screened with a few hundred
// atoms, which takes time linear in its volume, and the few that pass are measured with many.
#include "order/bragg_vectors.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <iterator>
#include <numbers>
#include <random>

namespace zmelt::order {
namespace {

constexpr std::size_t screening_atoms = 256;
constexpr std::size_t measuring_atoms = 32768;
/// Noise passes the screen once in e^15 vectors; an intensity of 0.2 fails it once in 10^5.
constexpr double screening_intensity = 0.06;
/// More than a crystal has: these atoms are a small cluster in a large box.
constexpr std::size_t most_candidates = 4096;

/// The range searched, as |k| d / 2π for the neighbour distance d. It spans diamond's {111}, at
/// 0.75, to fcc's {200} and sc's {110}, at √2.
constexpr double least_wave_number = 0.6;
constexpr double most_wave_number = 1.55;
/// Of the strongest intensity. It parts hcp's {100}, at 1/4, from its {101}, at 3/4.
constexpr double strong_fraction = 0.4;
/// Lengths within this ratio form one shell, so that a slight strain does not split it.
constexpr double shell_ratio = 1.02;
constexpr std::size_t fewest_vectors = 6;
constexpr std::size_t most_vectors = 16;

/// For each of up to `count` atoms picked at random, 2π times its fractional coordinates.
std::vector<Vector3> sample_angles(const crystal::Crystal& crystal, std::size_t count) {
  std::vector<Vector3> angles;
  std::sample(crystal.positions_A.begin(), crystal.positions_A.end(), std::back_inserter(angles),
              count, std::mt19937_64());
  for (Vector3& angle : angles) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      angle[axis] *= 2 * std::numbers::pi / crystal.box_A[axis];
    }
  }
  return angles;
}

std::complex<double> phase(const Vector3& angle, const WaveIndex& wave) {
  return std::polar(1.0, wave[0] * angle[0] + wave[1] * angle[1] + wave[2] * angle[2]);
}

double intensity(const std::vector<Vector3>& angles, const WaveIndex& wave) {
  std::complex<double> density = 0;
  for (const Vector3& angle : angles) {
    density += phase(angle, wave);
  }
  return std::norm(density / static_cast<double>(angles.size()));
}

/// The screening atoms' phases along a row of wave vectors. Going from l to l + 1 costs a product
/// where a fresh phase would cost a sine and a cosine.
class PhaseRow {
 public:
  explicit PhaseRow(const crystal::Crystal& crystal)
      : angles_(sample_angles(crystal, screening_atoms)) {
    fill(step_, {0, 0, 1});
  }

  void start(const WaveIndex& wave) { fill(now_, wave); }

  double intensity_then_step() {
    // Separate partial sums let the compiler use vector instructions.
    constexpr std::size_t lanes = 2;
    std::array<double, lanes> real_sum = {};
    std::array<double, lanes> imaginary_sum = {};
    for (std::size_t block = 0; block < screening_atoms; block += lanes) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const std::size_t i = block + lane;
        const double real = now_.real[i];
        const double imaginary = now_.imaginary[i];
        real_sum[lane] += real;
        imaginary_sum[lane] += imaginary;
        now_.real[i] = real * step_.real[i] - imaginary * step_.imaginary[i];
        now_.imaginary[i] = real * step_.imaginary[i] + imaginary * step_.real[i];
      }
    }
    const std::complex density(real_sum[0] + real_sum[1], imaginary_sum[0] + imaginary_sum[1]);
    return std::norm(density / static_cast<double>(angles_.size()));
  }

 private:
  /// Zero beyond the last atom.
  struct Phases {
    std::array<double, screening_atoms> real = {};
    std::array<double, screening_atoms> imaginary = {};
  };

  void fill(Phases& phases, const WaveIndex& wave) const {
    for (std::size_t i = 0; i < angles_.size(); ++i) {
      const std::complex<double> value = phase(angles_[i], wave);
      phases.real[i] = value.real();
      phases.imaginary[i] = value.imag();
    }
  }

  std::vector<Vector3> angles_;
  Phases now_;
  Phases step_;
};

struct Reflection {
  WaveIndex wave;
  /// |k| d / 2π.
  double length;
  double intensity;
};

/// One of each ± pair. Empty if there are too many.
std::vector<Reflection> screen_wave_vectors(const crystal::Crystal& crystal) {
  const auto& [x_A, y_A, z_A] = crystal.box_A;
  // The floor, below diamond's 0.87, bounds the work for a box that is mostly empty.
  const double mean_spacing_A =
      std::cbrt(x_A * y_A * z_A / static_cast<double>(crystal.positions_A.size()));
  const double d_A = std::max(measure_spacing(crystal).typical_A, 0.6 * mean_spacing_A);
  const auto length = [&crystal, d_A](int h, int k, int l) {
    return d_A * std::hypot(h / crystal.box_A[0], k / crystal.box_A[1], l / crystal.box_A[2]);
  };
  const auto reach = [d_A](double edge_A, double used) {
    const double left = std::max(0.0, most_wave_number * most_wave_number - used * used);
    return static_cast<int>(std::sqrt(left) * edge_A / d_A);
  };

  std::vector<Reflection> candidates;
  PhaseRow row(crystal);
  for (int h = 0; h <= reach(x_A, 0); ++h) {
    const int last_k = reach(y_A, length(h, 0, 0));
    for (int k = h == 0 ? 0 : -last_k; k <= last_k; ++k) {
      const int last_l = reach(z_A, length(h, k, 0));
      const int first_l = h == 0 && k == 0 ? 1 : -last_l;
      row.start({h, k, first_l});
      for (int l = first_l; l <= last_l; ++l) {
        if (row.intensity_then_step() > screening_intensity &&
            length(h, k, l) > least_wave_number) {
          candidates.push_back({{h, k, l}, length(h, k, l), 0});
        }
        if (candidates.size() > most_candidates) {
          return {};
        }
      }
    }
  }
  return candidates;
}

}  // namespace

std::vector<WaveIndex> bragg_vectors(const crystal::Crystal& crystal) {
  if (crystal.positions_A.empty()) {
    return {};
  }
  std::vector<Reflection> reflections = screen_wave_vectors(crystal);
  const std::vector<Vector3> angles = sample_angles(crystal, measuring_atoms);
  // The first peak of a liquid averages 3/N, and few of its vectors reach five times that.
  double least_intensity = std::clamp(15 / static_cast<double>(angles.size()), 0.1, 0.45);
  for (Reflection& reflection : reflections) {
    reflection.intensity = intensity(angles, reflection.wave);
    least_intensity = std::max(least_intensity, strong_fraction * reflection.intensity);
  }
  std::erase_if(reflections, [&](const Reflection& r) { return r.intensity < least_intensity; });
  if (reflections.size() < fewest_vectors) {
    return {};
  }
  std::ranges::stable_sort(reflections, {}, &Reflection::length);
  const double last_shell = shell_ratio * reflections[fewest_vectors - 1].length;
  std::vector<WaveIndex> waves;
  for (const Reflection& reflection : reflections) {
    if (reflection.length <= last_shell && waves.size() < most_vectors) {
      waves.push_back(reflection.wave);
    }
  }
  // Rounding orders the lengths within a shell, so the indices give a steadier order.
  std::ranges::sort(waves);
  return waves;
}

}  // namespace zmelt::order
