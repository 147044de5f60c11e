#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "optimise/peak.hpp"

namespace zmelt::optimise {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The length of a finite difference, in standard deviations of the peak.
constexpr double probe_length = 0.05;

class Climber {
 public:
  Climber(const LogDensity& function, std::span<const double> start)
      : function_(function),
        position_(Eigen::Map<const VectorXd>(start.data(), std::ssize(start))),
        height_(function(start)),
        axes_(MatrixXd::Identity(position_.size(), position_.size())) {}

  /// Measures the peak's axes, steps towards its top, and returns the height gained.
  double step() {
    const Index size = position_.size();
    MatrixXd probes = probe_length * axes_;
    MatrixXd curvature(size, size);
    VectorXd gradient(size);
    VectorXd bends(size);
    for (Index i = 0; i < size; ++i) {
      VectorXd probe = probes.col(i);
      const Difference along = calibrate(probe);
      probes.col(i) = probe;
      gradient[i] = along.slope;
      bends[i] = along.bend;
      for (Index j = 0; j <= i; ++j) {
        curvature(i, j) = j == i
                              ? along.bend
                              : (difference(probe + probes.col(j)).bend - bends[i] - bends[j]) / 2;
        curvature(i, j) = curvature(j, i) = std::isfinite(curvature(i, j)) ? curvature(i, j) : 0;
      }
    }
    // With the eigenvalues' signs dropped, the step also leads uphill from a saddle.
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(curvature);
    const VectorXd widths =
        solver.eigenvalues().cwiseAbs().cwiseMax(1e-10).cwiseSqrt().cwiseInverse();
    const MatrixXd rotation = solver.eigenvectors() * widths.asDiagonal();
    axes_ = probes.lazyProduct(rotation);
    const VectorXd rotated_gradient = rotation.transpose().lazyProduct(gradient);
    return advance(axes_.lazyProduct(rotated_gradient));
  }

  Peak peak() const {
    const MatrixXd covariance = axes_.lazyProduct(axes_.transpose());
    return {{position_.begin(), position_.end()},
            height_,
            {covariance.data(), covariance.data() + covariance.size()},
            {axes_.data(), axes_.data() + axes_.size()}};
  }

 private:
  /// The first central difference, and minus the second.
  struct Difference {
    double slope = 0;
    double bend = 0;
  };

  double height_at(const VectorXd& offset) const {
    const VectorXd point = position_ + offset;
    return function_({point.data(), static_cast<std::size_t>(point.size())});
  }

  Difference difference(const VectorXd& offset) const {
    const double ahead = height_at(offset) - height_;
    const double behind = height_at(-offset) - height_;
    if (std::isfinite(ahead) && std::isfinite(behind)) {
      return {(ahead - behind) / 2, -ahead - behind};
    }
    // Next to a bound the density is close to an exponential, whose precision is its slope squared.
    const double open = std::max(ahead, behind);
    return {std::isfinite(open) && open > 0 ? (ahead > behind ? open : -open) : 0, open * open};
  }

  /// Scales a probe to about `probe_length`, but to no more than a unit step.
  Difference calibrate(VectorXd& probe) const {
    probe /= std::max(1.0, probe.norm());
    Difference along = difference(probe);
    for (int attempt = 0; attempt < 20; ++attempt) {
      const double wanted = probe_length / std::sqrt(std::abs(along.bend));
      const double factor = std::min(std::clamp(wanted, 0.1, 4.0), 1 / probe.norm());
      if (factor > 0.5 && factor < 2) {
        break;
      }
      probe *= factor;
      along = difference(probe);
    }
    return along;
  }

  double advance(VectorXd offset) {
    offset /= std::max(1.0, offset.lpNorm<Eigen::Infinity>() / 2);
    for (int halving = 0; halving < 20; ++halving, offset /= 2) {
      const double reached = height_at(offset);
      if (reached > height_) {
        const double gain = reached - height_;
        position_ += offset;
        height_ = reached;
        return gain;
      }
    }
    return 0;
  }

  const LogDensity& function_;
  VectorXd position_;
  double height_;
  /// Each column is one standard deviation along an axis of the peak.
  MatrixXd axes_;
};

}  // namespace

Peak climb(const LogDensity& function, std::span<const double> start) {
  Climber climber(function, start);
  // One small gain is not enough to stop: that step may only have corrected the axes.
  int small_gains = 0;
  for (int iteration = 0; iteration < 200 && small_gains < 2; ++iteration) {
    small_gains = climber.step() < 1e-4 ? small_gains + 1 : 0;
  }
  return climber.peak();
}

}  // namespace zmelt::optimise
