// From the sums over a site's neighbours to its energy, and back to its derivative by each sum.
#if defined(ZMELT_NEP_SITE_ENERGY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ZMELT_NEP_SITE_ENERGY_INL
#undef ZMELT_NEP_SITE_ENERGY_INL
#else
#define ZMELT_NEP_SITE_ENERGY_INL
#endif

#include "harmonics-inl.hpp"
#include "weights.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

/// The harmonics that a file's descriptors need go up to this l.
inline std::size_t degree_for(const NepFile& file) {
  return std::max<std::size_t>(file.l_max, file.has_four_body ? 2 : 1);
}

/// 1 − 2/(1 + e²ˣ), to within 2·10⁻⁷. Highway's takes longer, to keep its relative error small near
/// 0.
HWY_INLINE Floats tanh_of(Floats x) {
  // e²ˣ = 2ⁿ eʳ, with |r| ≤ ln 2 / 2. Adding 1.5 · 2²³ leaves the whole number n in the low bits.
  constexpr hn::ScalableTag<std::uint32_t> words;
  const Floats power =
      hn::Min(hn::Max(x, load(-10)), load(10)) * load(2 * std::numbers::log2e_v<float>);
  const Floats rounded = power + load(0x1.8p23F);
  const Floats r = (power - (rounded - load(0x1.8p23F))) * load(std::numbers::ln2_v<float>);
  Floats series = load(1.0F / 720);
  for (const float coefficient : {1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F, 1.0F}) {
    series = hn::MulAdd(series, r, load(coefficient));
  }
  const Floats exponential = hn::BitCast(
      floats, hn::BitCast(words, series) + hn::ShiftLeft<23>(hn::BitCast(words, rounded)));
  return load(1) - load(2) / (load(1) + exponential);
}

class SiteEnergy {
 public:
  SiteEnergy(const NepFile& file, std::size_t elements)
      : radial_sums(elements * file.radial.basis),
        angular_sums(file.angular.count * harmonics_up_to(degree_for(file))),
        file_(file),
        q_(file.descriptor_size()),
        neurons_(file.networks[0].w1.size()) {
    for (std::size_t l = 1; l <= file.l_max; ++l) {
      double norm = static_cast<double>(2 * l + 1) / (4 * std::numbers::pi);
      squared_norms_.push_back(static_cast<float>(norm));
      for (std::size_t m = 1; m <= l; ++m) {
        norm /= static_cast<double>((l + m) * (l - m + 1));
        squared_norms_.insert(squared_norms_.end(), 2, static_cast<float>(2 * norm));
      }
    }
  }

  /// Returns the energy without b1, and replaces each sum by the energy's derivative by it.
  HWY_NOINLINE Lanes differentiate(const Weights& weights) {
    const Matrix<const float> radial{weights.radial.coefficients.data(), radial_sums.size()};
    multiply<5, 1>(radial, {radial_sums.data(), 1}, {q_.data(), 1},
                   {file_.radial.count, 1, radial_sums.size()});
    for (std::size_t n = 0; n < file_.angular.count; ++n) {
      describe(n);
    }
    const Lanes energy = apply_network(weights);
    multiply<5, 1>(radial.transposed(), {q_.data(), 1}, {radial_sums.data(), 1},
                   {radial_sums.size(), 1, file_.radial.count});
    for (std::size_t n = 0; n < file_.angular.count; ++n) {
      differentiate_sums(n);
    }
    return energy;
  }

  /// Σⱼ Fₖ(rⱼ), by the neighbours' element and then by k.
  std::vector<Lanes> radial_sums;
  /// Σⱼ gₙ(rⱼ) Yₗₘ(uⱼ), by n and then by the harmonic.
  std::vector<Lanes> angular_sums;

 private:
  /// The derivatives of tr Q³ by the five sums of l = 2, from which Q follows.
  HWY_INLINE static std::array<Floats, 5> four_body_gradient(const Lanes* sums) {
    const Floats third = load(sums[0]) * load(1.0F / 3);
    const Floats difference = load(sums[3]) * load(1.0F / 6);
    const Floats xz = load(sums[1]) * load(1.0F / 3);
    const Floats yz = load(sums[2]) * load(1.0F / 3);
    const Floats xy = load(sums[4]) * load(1.0F / 6);
    const Vectors x = {difference - third, xy, xz};
    const Vectors y = {xy, hn::Neg(difference + third), yz};
    const Vectors z = {xz, yz, third + third};
    return {load(2) * dot(z, z) - dot(x, x) - dot(y, y), load(2) * dot(x, z), load(2) * dot(y, z),
            load(0.5F) * (dot(x, x) - dot(y, y)), dot(x, y)};
  }

  HWY_INLINE static Floats squared_length(const Lanes* sums) {
    const Vectors v = {load(sums[0]), load(sums[1]), load(sums[2])};
    return dot(v, v);
  }

  Lanes* sums_of(std::size_t n) { return &angular_sums[n * harmonics_up_to(degree_for(file_))]; }
  /// The blocks are those of l = 1 and up, and then the four-body and the five-body one.
  Lanes& angular_entry(std::size_t block, std::size_t n) {
    return q_[file_.radial.count + block * file_.angular.count + n];
  }

  HWY_INLINE void describe(std::size_t n) {
    const Lanes* sums = sums_of(n);
    std::size_t block = 0;
    for (; block < file_.l_max; ++block) {
      Floats total = hn::Zero(floats);
      for (std::size_t i = harmonics_up_to(block); i < harmonics_up_to(block + 1); ++i) {
        total = hn::MulAdd(load(squared_norms_[i]) * load(sums[i]), load(sums[i]), total);
      }
      store(total, angular_entry(block, n));
    }
    if (file_.has_four_body) {
      // By Euler's theorem, a cubic is a third of its variables times its gradient.
      const std::array<Floats, 5> gradient = four_body_gradient(sums + 3);
      Floats total = hn::Zero(floats);
      for (std::size_t i = 0; i < gradient.size(); ++i) {
        total = hn::MulAdd(gradient[i], load(sums[3 + i]), total);
      }
      store(total * load(four_body_ / 3), angular_entry(block++, n));
    }
    if (file_.has_five_body) {
      store(squared_length(sums) * squared_length(sums) * load(five_body_),
            angular_entry(block, n));
    }
  }

  /// Replaces the descriptor by the energy's derivative by it.
  HWY_INLINE Lanes apply_network(const Weights& weights) {
    const Matrix<const float> w0{weights.w0.data(), q_.size()};
    multiply<10, 1>(w0, {q_.data(), 1}, {neurons_.data(), 1}, {neurons_.size(), 1, q_.size()});
    Floats sum = hn::Zero(floats);
    for (std::size_t neuron = 0; neuron < neurons_.size(); ++neuron) {
      const Floats output = tanh_of(load(neurons_[neuron]) - load(weights.b0[neuron]));
      const Floats share = load(weights.w1[neuron]) * output;
      sum = sum + share;
      store(hn::NegMulAdd(share, output, load(weights.w1[neuron])), neurons_[neuron]);
    }
    multiply<12, 1>(w0.transposed(), {neurons_.data(), 1}, {q_.data(), 1},
                    {q_.size(), 1, neurons_.size()});
    Lanes energy;
    store(sum, energy);
    return energy;
  }

  HWY_INLINE void differentiate_sums(std::size_t n) {
    Lanes* sums = sums_of(n);
    std::size_t block = file_.l_max;
    // What the four-body and the five-body entries add, for l = 1 and 2.
    std::array<Floats, harmonics_up_to(2)> more;
    more.fill(hn::Zero(floats));
    if (file_.has_four_body) {
      const Floats factor = load(angular_entry(block++, n)) * load(four_body_);
      const std::array<Floats, 5> gradient = four_body_gradient(sums + 3);
      for (std::size_t i = 0; i < gradient.size(); ++i) {
        more[3 + i] = factor * gradient[i];
      }
    }
    if (file_.has_five_body) {
      const Floats factor =
          load(angular_entry(block, n)) * load(4 * five_body_) * squared_length(sums);
      for (std::size_t i = 0; i < 3; ++i) {
        more[i] = factor * load(sums[i]);
      }
    }
    for (block = 0; block < degree_for(file_); ++block) {
      for (std::size_t i = harmonics_up_to(block); i < harmonics_up_to(block + 1); ++i) {
        const Floats own = block < file_.l_max ? load(angular_entry(block, n)) *
                                                     load(2 * squared_norms_[i]) * load(sums[i])
                                               : hn::Zero(floats);
        store(i < more.size() ? own + more[i] : own, sums[i]);
      }
    }
  }

  const NepFile& file_;
  float four_body_ = static_cast<float>(four_body_factor);
  float five_body_ = static_cast<float>(five_body_factor);
  /// They make the harmonics orthonormal.
  std::vector<float> squared_norms_;
  std::vector<Lanes> q_;
  std::vector<Lanes> neurons_;
};

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
