// The melting point from waiting times. The straight part of a = ⟨t⟩^(−1/2) against energy reaches
// zero at the superheating limit, where the solid branch gives T_LS and the liquid branch T_m.
#pragma once

#include <span>
#include <vector>

#include "extrapolation/bent_line.hpp"
#include "extrapolation/levels.hpp"
#include "extrapolation/range.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::extrapolation {

/// The runs cannot support an extrapolation. The message gives the reason, and advice.
class Unsupported : public Error {
 public:
  using Error::Error;
};

class LimitFit {
 public:
  /// Takes runs sorted by temperature and then index, and uses no random numbers. Throws
  /// Unsupported.
  LimitFit(std::span<const Run> runs, const LinearRange& range);

  const branches::Scan& scan() const { return scan_; }
  const std::vector<Level>& levels() const { return levels_; }
  /// The levels that the curve was fitted to.
  const std::vector<Level>& fitted() const { return fitted_; }
  bool uses(const Level& level) const;
  const BentLine& curve() const { return curve_; }
  /// The factor by which errors were widened, since the levels scatter too much; usually 1.
  double widening() const { return widening_; }

  double abscissa_at(double initial_temperature_K) const {
    return abscissa_.at(initial_temperature_K);
  }
  double initial_temperature_at(double abscissa) const {
    return abscissa_.mean_x() + (abscissa - abscissa_.mean_y()) / abscissa_.slope();
  }
  /// As an abscissa.
  const Interval& limit() const { return limit_; }
  Interval limit_initial_temperature_K() const;
  Interval melting_temperature_K() const;
  Interval superheating_limit_K() const;
  Interval pressure_GPa() const;

 private:
  BentLine fit_curve(const LinearRange& range);
  Interval read_branch(branches::Mean branches::Block::*temperature,
                       branches::Mean branches::Block::*quantity) const;

  branches::Scan scan_;
  std::vector<Level> levels_;
  std::vector<Level> fitted_;
  double widening_ = 1;
  BentLine curve_;
  numerics::LineFit abscissa_;
  Interval limit_;
};

}  // namespace zmelt::extrapolation
