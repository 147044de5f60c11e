// The potential in single precision, with a site in each lane, so that nothing is summed across
// lanes.
//
// By the addition theorem, the angular descriptors follow from the sums Sₙₗₘ = Σⱼ gₙ(rⱼ) Yₗₘ(uⱼ),
// which are a product of two matrices. One pass over the neighbours forms the sums. The network
// then gives the energy's derivative Dₙₗₘ by each, and a second pass gives each neighbour the
// gradient of Σ Dₙₗₘ gₙ(r) Yₗₘ(u). The radial descriptors are linear in the basis, so only that is
// summed.
#include <utility>

#include "vector_target/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "vector_evaluator.cpp"
#include <hwy/foreach_target.h>

// These must follow foreach_target.h.
#include "basis-inl.hpp"
#include "rows-inl.hpp"
#include "site_energy-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace zmelt::nep::HWY_NAMESPACE {

/// Near rows are taken so many at a time, so that their matrices stay in the first cache.
constexpr std::size_t chunk = 12;

template <std::size_t degree>
HWY_NOINLINE void write_harmonics(std::span<const Row> rows, Lanes* out) {
  for (const Row& row : rows) {
    Harmonics<degree>(row.get()).write(out);
    out += harmonics_up_to(degree);
  }
}

/// For each row, `weights` has Σₙ Dₙₗₘ gₙ and then Σₙ Dₙₗₘ g′ₙ. The row's directions become the
/// gradients, with `radial_slopes` added.
template <std::size_t degree>
HWY_NOINLINE void write_gradients(std::span<Row> rows, const Lanes* weights,
                                  const Lanes* radial_slopes) {
  for (Row& row : rows) {
    const Vectors u = row.get();
    const Harmonics<degree> harmonics(u);
    const Vectors by_u = harmonics.gradient(weights);
    const Floats inverse_r = load(1) / load(row.distance);
    const Floats along =
        hn::NegMulAdd(dot(by_u, u), inverse_r,
                      harmonics.sum(weights + harmonics_up_to(degree)) + load(*radial_slopes++));
    row.set({hn::MulAdd(by_u.x, inverse_r, along * u.x), hn::MulAdd(by_u.y, inverse_r, along * u.y),
             hn::MulAdd(by_u.z, inverse_r, along * u.z)});
    weights += 2 * harmonics_up_to(degree);
  }
}

/// Those two, for one degree.
struct AngularCode {
  decltype(&write_harmonics<1>) harmonics;
  decltype(&write_gradients<1>) gradients;
};

template <std::size_t degree = potential_files::highest_l_max>
AngularCode angular_code(std::size_t wanted) {
  if constexpr (degree > 1) {
    if (wanted < degree) {
      return angular_code<degree - 1>(wanted);
    }
  }
  return {&write_harmonics<degree>, &write_gradients<degree>};
}

class VectorEvaluator final : public SiteEvaluator {
 public:
  VectorEvaluator(const NepFile& file, const std::vector<std::size_t>& elements)
      : file_(file),
        harmonics_(harmonics_up_to(degree_for(file))),
        code_(angular_code(degree_for(file))),
        rows_(elements.size()),
        energy_(file, elements.size()),
        scratch_(std::max(2 * chunk * file.angular.basis, chunk * harmonics_)) {
    for (const std::size_t a : elements) {
      weights_.emplace_back(file, a, elements);
    }
  }

  void evaluate(std::size_t element, std::span<Site> sites) override {
    for (std::size_t first = 0; first < sites.size(); first += lanes) {
      evaluate_register(weights_[element],
                        sites.subspan(first, std::min(lanes, sites.size() - first)));
    }
  }

 private:
  void evaluate_register(const Weights& weights, std::span<Site> sites) {
    const bool has_zbl =
        rows_.fill(sites, weights.angular_cutoffs_A2.data()) < weights.longest_zbl_A;
    std::ranges::fill(energy_.radial_sums, Lanes{});
    std::ranges::fill(energy_.angular_sums, Lanes{});
    for (std::size_t b = 0; b < weights_.size(); ++b) {
      add_radial(weights, b, rows_.near(b));
      add_radial(weights, b, rows_.far(b));
    }
    for_each_chunk([&](std::size_t b, std::span<Row> rows, Matrix<Lanes> g)
                       HWY_ATTR { add_angular(weights, b, rows, g); });
    const Lanes energies_eV = energy_.differentiate(weights);
    for_each_chunk([&](std::size_t b, std::span<Row> rows, Matrix<Lanes> g)
                       HWY_ATTR { finish_near(weights, b, rows, g); });
    for (std::size_t b = 0; b < weights_.size(); ++b) {
      finish_far(weights, b);
    }
    rows_.write_gradients(sites);
    for (std::size_t lane = 0; lane < sites.size(); ++lane) {
      Site& site = sites[lane];
      site.energy_eV = energies_eV.each[lane] - weights.b1;
      for (std::size_t j = 0; has_zbl && j < site.neighbours.size(); ++j) {
        add_zbl(weights.zbl[site.neighbours[j].element], j, site);
      }
    }
  }

  /// Calls work(element, rows, g). g has a row for each n, and columns with gₙ and g′ₙ for each of
  /// the rows in turn. It lasts from one pass to the next.
  template <class Work>
  HWY_INLINE void for_each_chunk(const Work& work) {
    std::size_t used = 0;
    for (std::size_t b = 0; b < weights_.size(); ++b) {
      for (std::span<Row> rest = rows_.near(b); !rest.empty();) {
        const std::size_t size = std::min(chunk, rest.size());
        const std::size_t first = std::exchange(used, used + 2 * size * file_.angular.count);
        functions_.resize(std::max(functions_.size(), used));
        work(b, rest.first(size), Matrix<Lanes>{&functions_[first], 2 * size});
        rest = rest.subspan(size);
      }
    }
  }

  HWY_NOINLINE void add_radial(const Weights& weights, std::size_t b, std::span<Row> rows) {
    const std::size_t basis = file_.radial.basis;
    const float inverse_cutoff = weights.radial.inverse_cutoffs_per_A[b];
    Lanes* sums = &energy_.radial_sums[b * basis];
    for (const Row& row : rows) {
      for_each_basis_function(load(row.distance), inverse_cutoff, basis,
                              [&](std::size_t k, Floats value, Floats)
                                  HWY_ATTR { store(load(sums[k]) + value, sums[k]); });
    }
  }

  HWY_NOINLINE void add_angular(const Weights& weights, std::size_t b, std::span<Row> rows,
                                Matrix<Lanes> g) {
    const std::size_t basis = file_.angular.basis;
    const float inverse_cutoff = weights.angular.inverse_cutoffs_per_A[b];
    const Matrix<Lanes> f{scratch_.data(), 2 * chunk};
    for (std::size_t j = 0; j < rows.size(); ++j) {
      for_each_basis_function(load(rows[j].distance), inverse_cutoff, basis,
                              [&](std::size_t k, Floats value, Floats slope) HWY_ATTR {
                                store(value, f.at(k, 2 * j));
                                store(slope, f.at(k, 2 * j + 1));
                              });
    }
    const Matrix<const float> c{&weights.angular.coefficients[b * basis], weights_.size() * basis};
    multiply<3, 4>(c, f, {g.first, g.row_stride}, {file_.angular.count, 2 * rows.size(), basis});
    code_.harmonics(rows, scratch_.data());
    multiply<3, 4, Product::adds>(
        Matrix<Lanes>{g.first, g.row_stride, 2}, {scratch_.data(), harmonics_},
        {energy_.angular_sums.data(), harmonics_}, {file_.angular.count, harmonics_, rows.size()});
  }

  /// dE/dr through the radial descriptors.
  HWY_INLINE Floats radial_slope(const Weights& weights, std::size_t b, const Row& row) const {
    const Lanes* by_sum = &energy_.radial_sums[b * file_.radial.basis];
    Floats total = hn::Zero(floats);
    for_each_basis_function(load(row.distance), weights.radial.inverse_cutoffs_per_A[b],
                            file_.radial.basis, [&](std::size_t k, Floats, Floats slope) HWY_ATTR {
                              total = hn::MulAdd(load(by_sum[k]), slope, total);
                            });
    return total;
  }

  HWY_NOINLINE void finish_near(const Weights& weights, std::size_t b, std::span<Row> rows,
                                Matrix<Lanes> g) {
    std::array<Lanes, chunk> slopes;
    for (std::size_t j = 0; j < rows.size(); ++j) {
      store(radial_slope(weights, b, rows[j]), slopes[j]);
    }
    for (std::size_t first = 0; first < rows.size(); first += chunk / 2) {
      const std::size_t size = std::min(chunk / 2, rows.size() - first);
      multiply<4, 3>(Matrix<Lanes>{g.first + 2 * first, 1, g.row_stride},
                     {energy_.angular_sums.data(), harmonics_}, {scratch_.data(), harmonics_},
                     {2 * size, harmonics_, file_.angular.count});
      code_.gradients(rows.subspan(first, size), scratch_.data(), &slopes[first]);
    }
  }

  HWY_NOINLINE void finish_far(const Weights& weights, std::size_t b) {
    for (Row& row : rows_.far(b)) {
      const Floats slope = radial_slope(weights, b, row);
      const Vectors u = row.get();
      row.set({slope * u.x, slope * u.y, slope * u.z});
    }
  }

  const NepFile& file_;
  std::size_t harmonics_;
  AngularCode code_;
  /// For each of the cell's elements.
  std::vector<Weights> weights_;
  Rows rows_;
  SiteEnergy energy_;
  /// The matrices g of all chunks.
  std::vector<Lanes> functions_;
  std::vector<Lanes> scratch_;
};

std::unique_ptr<SiteEvaluator> make_evaluator(const NepFile& file,
                                              const std::vector<std::size_t>& elements) {
  return std::make_unique<VectorEvaluator>(file, elements);
}

}  // namespace zmelt::nep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zmelt::nep {

std::unique_ptr<SiteEvaluator> make_vector_evaluator(const NepFile& file,
                                                     const std::vector<std::size_t>& elements,
                                                     VectorTarget target) {
  return ZMELT_FOR_TARGET(target, make_evaluator)(file, elements);
}

}  // namespace zmelt::nep
#endif
