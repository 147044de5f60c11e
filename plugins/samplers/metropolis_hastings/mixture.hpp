// A mixture of multivariate Student distributions, fitted to a posterior to serve as a proposal.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "random/random_stream.hpp"

namespace zmelt::metropolis {

/// A centre and a covariance.
class Ellipsoid {
 public:
  Ellipsoid(Eigen::VectorXd centre, Eigen::MatrixXd covariance);

  const Eigen::VectorXd& centre() const { return centre_; }
  const Eigen::MatrixXd& covariance() const { return covariance_; }
  /// Half the logarithm of the covariance's determinant.
  double log_volume() const { return log_volume_; }
  /// The squared Mahalanobis distance from the centre.
  double distance_squared(const double* point) const;
  /// Adds a normal step with `scale`² times the covariance.
  void displace(std::span<double> point, double scale, numerics::RandomStream& random) const;

 private:
  Eigen::VectorXd centre_;
  Eigen::MatrixXd covariance_;
  /// The Cholesky factor L, and the transpose of its inverse.
  Eigen::MatrixXd factor_;
  Eigen::MatrixXd whitener_;
  double log_volume_ = 0;
};

class Mixture {
 public:
  explicit Mixture(const Ellipsoid& first);

  std::size_t size() const { return components_.size(); }
  /// Any component, chosen by its weight.
  const Ellipsoid& pick(numerics::RandomStream& random) const;
  void draw(std::span<double> point, numerics::RandomStream& random) const;
  /// Up to a constant.
  double log_density(const double* point) const;

  /// Halves the heaviest component, across a direction that `random` chooses.
  void split(numerics::RandomStream& random);
  /// Expectation-maximisation on the columns of `points`. The components as they stood count as
  /// `inertia` points each, which keeps a fit to few distinct points from collapsing.
  void refit(const Eigen::MatrixXd& points, double inertia);

 private:
  struct Component {
    double weight = 0;
    Ellipsoid shape;
  };

  /// For each component (a row), its share in each point (a column).
  Eigen::MatrixXd shares_in(const Eigen::MatrixXd& points) const;

  std::vector<Component> components_;
  double degrees_of_freedom_;
};

}  // namespace zmelt::metropolis
