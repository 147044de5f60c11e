// A straight line by weighted least squares.
#pragma once

namespace zmelt::numerics {

/// Takes points one at a time. It keeps sums about the running means (West's update), so a large
/// offset in x or y costs no digits.
class LineFit {
 public:
  /// The weight must be positive.
  void add(double x, double y, double weight) {
    const double dx = x - mean_x_;
    const double dy = y - mean_y_;
    const double share = weight / (weight_ + weight);
    const double reduced_weight = weight_ * share;
    weight_ += weight;
    mean_x_ += share * dx;
    mean_y_ += share * dy;
    xx_ += reduced_weight * dx * dx;
    xy_ += reduced_weight * dx * dy;
    yy_ += reduced_weight * dy * dy;
  }

  /// NaN until two points differ in x.
  double slope() const { return xy_ / xx_; }
  double at(double x) const { return mean_y_ + slope() * (x - mean_x_); }
  /// The weighted sum of the squared residuals.
  double chi_square() const { return yy_ - slope() * xy_; }
  double mean_x() const { return mean_x_; }
  double mean_y() const { return mean_y_; }
  double variance_x() const { return xx_ / weight_; }

 private:
  double weight_ = 0;
  double mean_x_ = 0;
  double mean_y_ = 0;
  double xx_ = 0;
  double xy_ = 0;
  double yy_ = 0;
};

}  // namespace zmelt::numerics
