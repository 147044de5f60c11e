#include "mixture.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <utility>

#include "zmelt/error.hpp"

namespace zmelt::metropolis {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

Ellipsoid::Ellipsoid(VectorXd centre, MatrixXd covariance)
    : centre_(std::move(centre)), covariance_(std::move(covariance)) {
  // Rounding can leave a very thin ellipsoid short of positive definite.
  covariance_.diagonal() *= 1 + 1e-12;
  const Eigen::LLT<MatrixXd> cholesky(covariance_);
  if (cholesky.info() != Eigen::Success || !covariance_.allFinite()) {
    throw Error("metropolis-hastings: the posterior has no finite covariance; it may be improper");
  }
  factor_ = cholesky.matrixL();
  whitener_ = cholesky.matrixU().solve(MatrixXd::Identity(centre_.size(), centre_.size()));
  log_volume_ = factor_.diagonal().array().log().sum();
}

// The next two run at every step, on a few dimensions: plain loops need no temporary vector.
double Ellipsoid::distance_squared(const double* point) const {
  const Index size = centre_.size();
  const double* centre = centre_.data();
  const double* column = whitener_.data();
  double sum = 0;
  for (Index i = 0; i < size; ++i, column += size) {
    double whitened = 0;
    for (Index j = 0; j <= i; ++j) {
      whitened += column[j] * (point[j] - centre[j]);
    }
    sum += whitened * whitened;
  }
  return sum;
}

void Ellipsoid::displace(std::span<double> point, double scale,
                         numerics::RandomStream& random) const {
  const double* column = factor_.data();
  for (std::size_t i = 0; i < point.size(); ++i, column += point.size()) {
    const double step = scale * random.normal();
    for (std::size_t j = i; j < point.size(); ++j) {
      point[j] += step * column[j];
    }
  }
}

// With as many degrees of freedom as dimensions, the spread of a draw's radius is √2 times a normal
// one's in any dimension: tails heavy enough to be safe, at a steady cost in acceptance.
Mixture::Mixture(const Ellipsoid& first)
    : components_{{1, first}},
      degrees_of_freedom_(std::max(5.0, static_cast<double>(first.centre().size()))) {}

const Ellipsoid& Mixture::pick(numerics::RandomStream& random) const {
  double remaining = random.uniform();
  for (const Component& component : components_) {
    remaining -= component.weight;
    if (remaining < 0) {
      return component.shape;
    }
  }
  return components_.back().shape;
}

void Mixture::draw(std::span<double> point, numerics::RandomStream& random) const {
  const Ellipsoid& shape = pick(random);
  std::copy_n(shape.centre().data(), point.size(), point.begin());
  const double half = degrees_of_freedom_ / 2;
  shape.displace(point, std::sqrt(half / random.gamma(half)), random);
}

double Mixture::log_density(const double* point) const {
  const Ellipsoid& first = components_.front().shape;
  const double power = (degrees_of_freedom_ + static_cast<double>(first.centre().size())) / 2;
  double largest = -HUGE_VAL;
  double sum = 0;
  for (const auto& [weight, shape] : components_) {
    const double term = -shape.log_volume() -
                        power * std::log(1 + shape.distance_squared(point) / degrees_of_freedom_);
    sum = term > largest ? sum * std::exp(largest - term) + weight
                         : sum + weight * std::exp(term - largest);
    largest = std::max(largest, term);
  }
  return largest + std::log(sum);
}

void Mixture::split(numerics::RandomStream& random) {
  Component& heaviest = *std::ranges::max_element(components_, {}, &Component::weight);
  const Ellipsoid whole = heaviest.shape;
  VectorXd offset = VectorXd::Zero(whole.centre().size());
  const auto size = static_cast<std::size_t>(offset.size());
  whole.displace({offset.data(), size}, 1 / std::sqrt(static_cast<double>(size)), random);
  const double weight = heaviest.weight / 2;
  heaviest = {weight, {whole.centre() + offset, whole.covariance()}};
  components_.push_back({weight, {whole.centre() - offset, whole.covariance()}});
}

MatrixXd Mixture::shares_in(const MatrixXd& points) const {
  MatrixXd shares(std::ssize(components_), points.cols());
  for (Index point = 0; point < points.cols(); ++point) {
    double* own = shares.col(point).data();
    const double* position = points.col(point).data();
    for (std::size_t k = 0; k < size(); ++k) {
      const Ellipsoid& shape = components_[k].shape;
      own[k] = -shape.log_volume() - shape.distance_squared(position) / 2;
    }
    const double largest = *std::max_element(own, own + size());
    for (std::size_t k = 0; k < size(); ++k) {
      own[k] = components_[k].weight * std::exp(own[k] - largest);
    }
    shares.col(point) /= shares.col(point).sum();
  }
  return shares;
}

void Mixture::refit(const MatrixXd& points, double inertia) {
  const std::vector<Component> before = components_;
  const double total = static_cast<double>(points.cols()) + inertia * static_cast<double>(size());
  for (int iteration = 0; iteration < (size() == 1 ? 1 : 8); ++iteration) {
    const MatrixXd shares = shares_in(points);
    for (std::size_t k = 0; k < size(); ++k) {
      const VectorXd share = shares.row(static_cast<Index>(k));
      const Ellipsoid& old = before[k].shape;
      const double mass = share.sum() + inertia;
      const VectorXd centre = (points * share + inertia * old.centre()) / mass;
      const MatrixXd spread = (points.colwise() - centre) * share.cwiseSqrt().asDiagonal();
      MatrixXd scatter = inertia * old.covariance();
      scatter.noalias() += spread * spread.transpose();
      components_[k] = {mass / total, {centre, scatter / mass}};
    }
  }
}

}  // namespace zmelt::metropolis
