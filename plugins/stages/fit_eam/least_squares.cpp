#include "least_squares.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "atoms/box.hpp"
#include "atoms/near_pairs.hpp"
#include "atoms/vectors.hpp"

namespace zmelt::fit_eam {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using fitted_eam::Eam;

constexpr Index knots = 18;
/// F has the powers of ρ − 1 from 2 to 4. The first would only repeat a pair energy.
constexpr Index powers = 3;
/// A force counts against the cell's RMS force. An energy counts against √N·k_B·T, and P·v against
/// k_B·T, each with these weights.
constexpr double energy_weight = 5;
constexpr double pressure_weight = 3;
/// Where data are lacking, these keep φ and F smooth.
constexpr double knot_penalty = 0.2;
constexpr double embedding_penalty = 0.01;
/// Atoms that come this much closer than any in the cells have at least this many k_B·T more.
constexpr double core_depth = 0.2;
constexpr double core_height = 20;

double length_A(const atoms::NearPair& pair) {
  return std::sqrt(atoms::dot(pair.separation, pair.separation));
}

class Fit {
 public:
  Fit(const FitSetup& setup, std::span<const TrainingCell> cells, const std::function<void()>& poll)
      : setup_(setup),
        cells_(cells),
        poll_(poll),
        atoms_(static_cast<double>(setup.element_of_atom.size())),
        kinds_(std::ssize(setup.elements) * (std::ssize(setup.elements) + 1) / 2),
        columns_(kinds_ * knots + std::ssize(setup.elements) * powers + 1),
        cores_A_(static_cast<std::size_t>(kinds_), setup.bond_A) {
    for (const TrainingCell& cell : cells) {
      atoms::find_near_pairs(cell.positions_A, cell.box_A, setup.cutoff_A, pairs_.emplace_back());
      for (const atoms::NearPair& pair : pairs_.back()) {
        cores_A_[kind_of(pair)] = std::min(cores_A_[kind_of(pair)], length_A(pair));
      }
      thermal_eV_ = std::max(thermal_eV_, boltzmann_eV_per_K * cell.temperature_K);
    }
  }

  /// For a density of this range: the sum of squared residuals, and the EAM.
  std::pair<double, Eam> solve(double range_A) const {
    Eam eam{setup_.elements, setup_.volume_A3, setup_.bond_A, {range_A}};
    normalise_density(eam);
    // The last column is what the others are fitted to.
    MatrixXd products = MatrixXd::Zero(columns_ + 1, columns_ + 1);
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      poll_();
      const MatrixXd rows = rows_of(cell, eam.density);
      products.noalias() += rows.transpose() * rows;
    }
    MatrixXd normal = products.topLeftCorner(columns_, columns_);
    normal.diagonal() += penalties().cwiseAbs2();
    const VectorXd wanted = products.col(columns_).head(columns_);
    const VectorXd found = normal.ldlt().solve(wanted);

    for (Index kind = 0; kind < kinds_; ++kind) {
      fitted_eam::PairSpline& pair = eam.pairs.emplace_back();
      for (Index knot = 0; knot < knots; ++knot) {
        pair.knots_A.push_back(knot_A(kind, knot));
        pair.coefficients_eV_per_A3.push_back(found[kind * knots + knot]);
      }
      add_core(cores_A_[static_cast<std::size_t>(kind)], pair);
    }
    Index column = kinds_ * knots;
    for (fitted_eam::EmbeddingPolynomial& embedding : eam.embeddings) {
      embedding.coefficients_eV = {found[columns_ - 1] + offset_eV(), 0, found[column],
                                   found[column + 1], found[column + 2]};
      column += powers;
    }
    return {products(columns_, columns_) - found.dot(wanted), std::move(eam)};
  }

 private:
  std::size_t kind_of(const atoms::NearPair& pair) const {
    return fitted_eam::pair_index(setup_.element_of_atom[pair.i], setup_.element_of_atom[pair.j]);
  }

  /// They are closer together where atoms are close. The knot −1 is the core's.
  double knot_A(Index kind, Index knot) const {
    const double share = static_cast<double>(knot + 1) / knots;
    return std::lerp(cores_A_[static_cast<std::size_t>(kind)], setup_.cutoff_A,
                     share * (0.7 + 0.3 * share));
  }

  /// Some potentials count thousands of eV for an atom, which would drown the residuals.
  double offset_eV() const { return cells_[0].energy_eV / atoms_; }

  std::vector<double> densities_in(std::size_t cell, const fitted_eam::Density& density) const {
    std::vector<double> densities(setup_.element_of_atom.size());
    for (const atoms::NearPair& pair : pairs_[cell]) {
      const double each = density(length_A(pair)).value;
      densities[pair.i] += each;
      densities[pair.j] += each;
    }
    return densities;
  }

  /// Makes the mean density 1, and notes the range of each element's.
  void normalise_density(Eam& eam) const {
    eam.embeddings.assign(setup_.elements.size(), {HUGE_VAL, 0});
    double mean = 0;
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      const std::vector<double> densities = densities_in(cell, eam.density);
      for (std::size_t atom = 0; atom < densities.size(); ++atom) {
        fitted_eam::EmbeddingPolynomial& own = eam.embeddings[setup_.element_of_atom[atom]];
        own.lowest_density = std::min(own.lowest_density, densities[atom]);
        own.highest_density = std::max(own.highest_density, densities[atom]);
        mean += densities[atom] / (atoms_ * static_cast<double>(cells_.size()));
      }
    }
    eam.density.scale = 1 / mean;
    for (fitted_eam::EmbeddingPolynomial& embedding : eam.embeddings) {
      embedding.lowest_density /= mean;
      embedding.highest_density /= mean;
    }
  }

  /// The forces, then the virial along each axis, and then the energy, all weighted.
  MatrixXd rows_of(std::size_t place, const fitted_eam::Density& density) const {
    const TrainingCell& cell = cells_[place];
    const Index virial = 3 * std::ssize(cell.positions_A);
    const Index energy = virial + 3;
    MatrixXd rows = MatrixXd::Zero(energy + 1, columns_ + 1);
    const std::vector<double> densities = densities_in(place, density);
    const auto embedding_column = [&](std::size_t atom) {
      return kinds_ * knots + static_cast<Index>(setup_.element_of_atom[atom]) * powers;
    };
    for (const atoms::NearPair& pair : pairs_[place]) {
      const double r = length_A(pair);
      // For a term of the energy that has this derivative by the pair's distance.
      const auto add_slope = [&](Index column, double slope) {
        for (Index axis = 0; axis < 3; ++axis) {
          const double along = pair.separation[static_cast<std::size_t>(axis)];
          const double force = -slope * along / r;
          rows(3 * static_cast<Index>(pair.i) + axis, column) += force;
          rows(3 * static_cast<Index>(pair.j) + axis, column) -= force;
          rows(virial + axis, column) += force * along;
        }
      };
      const auto kind = static_cast<Index>(kind_of(pair));
      for (Index knot = knots - 1; knot >= 0 && knot_A(kind, knot) > r; --knot) {
        const double depth_A = knot_A(kind, knot) - r;
        rows(energy, kind * knots + knot) += depth_A * depth_A * depth_A;
        add_slope(kind * knots + knot, -3 * depth_A * depth_A);
      }
      for (const std::size_t atom : {pair.i, pair.j}) {
        double chain = density(r).slope;
        for (Index power = 0; power < powers; ++power) {
          chain *= densities[atom] - 1;
          add_slope(embedding_column(atom) + power, static_cast<double>(power + 2) * chain);
        }
      }
    }
    for (std::size_t atom = 0; atom < densities.size(); ++atom) {
      for (Index power = 0; power < powers; ++power) {
        rows(energy, embedding_column(atom) + power) +=
            std::pow(densities[atom] - 1, static_cast<double>(power + 2));
      }
      const Vector3& force = cell.forces_eV_per_A[atom];
      rows.col(columns_).segment<3>(3 * static_cast<Index>(atom)) << force[0], force[1], force[2];
    }
    const Vector3 virials_eV =
        atoms::scaled(cell.pressures_GPa, atoms::Box(cell.box_A).volume_A3() / GPa_per_eV_per_A3);
    rows.col(columns_).tail<4>() << virials_eV[0], virials_eV[1], virials_eV[2],
        cell.energy_eV - atoms_ * offset_eV();
    rows(energy, columns_ - 1) = atoms_;

    const double thermal_eV = boltzmann_eV_per_K * cell.temperature_K;
    rows.topRows(virial) /= cell.rms_force_eV_per_A();
    rows.middleRows<3>(virial) *= pressure_weight / (atoms_ * thermal_eV);
    rows.row(energy) *= energy_weight / (std::sqrt(atoms_) * thermal_eV);
    return rows;
  }

  VectorXd penalties() const {
    // A hot atom's RMS force is about 20 k_B·T over a bond's length.
    const double force_eV_per_A = 20 * thermal_eV_ / setup_.bond_A;
    const double step_A = (setup_.cutoff_A - setup_.bond_A) / knots;
    VectorXd all = VectorXd::Constant(columns_, embedding_penalty / thermal_eV_);
    all.head(kinds_ * knots).setConstant(knot_penalty * 3 * step_A * step_A / force_eV_per_A);
    all[columns_ - 1] = 0;
    return all;
  }

  /// Within the core, φ is one cubic in the depth. One more knot makes its highest term outweigh
  /// any that attracts.
  void add_core(double core_A, fitted_eam::PairSpline& pair) const {
    double linear = 0;
    double quadratic = 0;
    double cubic = 0;
    for (std::size_t k = 0; k < pair.knots_A.size(); ++k) {
      const double depth_A = pair.knots_A[k] - core_A;
      linear += 3 * pair.coefficients_eV_per_A3[k] * depth_A * depth_A;
      quadratic += 3 * pair.coefficients_eV_per_A3[k] * depth_A;
      cubic += pair.coefficients_eV_per_A3[k];
    }
    const double depth_A = core_depth * core_A;
    const double wanted = ((core_height * thermal_eV_ / depth_A - std::min(linear, 0.0)) / depth_A -
                           std::min(quadratic, 0.0)) /
                          depth_A;
    pair.knots_A.insert(pair.knots_A.begin(), core_A);
    pair.coefficients_eV_per_A3.insert(pair.coefficients_eV_per_A3.begin(),
                                       std::max(wanted - cubic, 0.0));
  }

  const FitSetup& setup_;
  std::span<const TrainingCell> cells_;
  const std::function<void()>& poll_;
  double atoms_;
  /// Of pairs of elements.
  Index kinds_;
  /// Each kind's knots, each element's powers, and an energy for each atom.
  Index columns_;
  /// For each kind, the shortest distance in any cell, or a bond if that is shorter.
  std::vector<double> cores_A_;
  std::vector<std::vector<atoms::NearPair>> pairs_;
  /// Of the hottest cell.
  double thermal_eV_ = 0;
};

}  // namespace

// Only the density's range is not linear, so a few are tried.
std::optional<Eam> least_squares(const FitSetup& setup, std::span<const TrainingCell> cells,
                                 const std::function<void()>& poll) {
  const Fit fit(setup, cells, poll);
  std::pair<double, Eam> best = fit.solve(setup.cutoff_A);
  for (const double share : {0.2, 0.4, 0.65}) {
    std::pair<double, Eam> tried = fit.solve(std::lerp(1.1 * setup.bond_A, setup.cutoff_A, share));
    if (tried.first < best.first) {
      best = std::move(tried);
    }
  }
  if (!std::isfinite(best.first)) {
    return std::nullopt;
  }
  return std::move(best.second);
}

}  // namespace zmelt::fit_eam
