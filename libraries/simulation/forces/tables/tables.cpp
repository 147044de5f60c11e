#include "forces/tables/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "forces/tables/table_error.hpp"
#include "forces/tables/table_fit.hpp"

namespace zmelt::forces {
namespace {

/// Where tables start, in neighbour distances. Near melting, hardly a pair comes closer than 0.7.
constexpr double fine_start = 0.2;
constexpr double earliest_compact_start = 0.56;
constexpr double latest_compact_start = 0.68;

/// The allowed RMS error of forces, relative to their RMS size. Many-body potentials come as
/// splines with knots and few digits, which polynomials follow less closely.
double tolerance_for(const Potential& potential) {
  return potential.embedding() == nullptr ? 8e-6 : 1.2e-4;
}

/// Tables must start within the cutoff, even for a cell so stretched that its atoms are beyond it.
double spacing_within_cutoff_A(const Potential& potential, double spacing_A) {
  return std::min(spacing_A, 0.99 * potential.cutoff_A() / latest_compact_start);
}

/// `wanted_A`, unless the potential throws there because its own table starts further out.
double first_known_A(const Potential& potential, double wanted_A, double spacing_A) {
  const auto known = [&](double r) {
    try {
      potential.pair(r);
      return true;
    } catch (const Error&) {
      return false;
    }
  };
  if (known(wanted_A)) {
    return wanted_A;
  }
  potential.pair(spacing_A);
  double known_A = spacing_A;
  for (double step_A = (spacing_A - wanted_A) / 2; step_A > 1e-6 * spacing_A; step_A /= 2) {
    known_A -= known(known_A - step_A) ? step_A : 0;
  }
  return known_A;
}

/// How far from the start to the end of compact tables a piece begins.
double fraction_before(std::size_t piece, double bend) {
  return distance_at(lay_out(compact_pieces, compact_degree, 0, 1, bend),
                     static_cast<double>(piece) - 0.5);
}

/// Tries layouts of compact tables, and keeps the most accurate.
class CompactSearch {
 public:
  CompactSearch(const Potential& potential, double spacing_A)
      : potential_(potential),
        cutoff_A_(potential.cutoff_A()),
        earliest_A_(first_known_A(potential, earliest_compact_start * spacing_A, spacing_A)),
        latest_A_(std::max(earliest_A_, latest_compact_start * spacing_A)),
        judge_(potential, spacing_A, latest_A_),
        least_error_(tolerance_for(potential)) {}

  std::optional<Tables> run() {
    for (const double bend : {0.0, 0.2, 0.4, 0.6, 0.75, 0.9, 0.97}) {
      consider(std::midpoint(earliest_A_, latest_A_), cutoff_A_, bend);
    }
    const double kink_A = judge_.sharpest_kink_A();
    if (kink_A > 0.98 * cutoff_A_) {
      isolate_tail();
    } else {
      put_border_at(kink_A);
    }
    return std::move(best_);
  }

 private:
  /// A file that drops to zero at its cutoff leaves a spike just before it. That gets the last
  /// piece to itself, with the rest of the piece beyond the cutoff.
  void isolate_tail() {
    const double closest_A = std::midpoint(earliest_A_, latest_A_);
    for (const double bend : {0.0, 0.4}) {
      for (int step = 2; step <= 50; ++step) {
        const double before_tail_A = cutoff_A_ * (1 - step * 2e-4) - closest_A;
        const double farthest_A =
            closest_A + before_tail_A / fraction_before(compact_pieces - 1, bend);
        if (before_tail_A > 0 && farthest_A >= cutoff_A_) {
          consider(closest_A, farthest_A, bend);
        }
      }
    }
  }

  /// A spline's knots cost least near the borders of pieces. With a border on the sharpest, this
  /// looks for the bend that suits the others.
  void put_border_at(double border_A) {
    for (int step = 0; step < 195; ++step) {
      const double bend = step * 0.005;
      for (std::size_t piece = 1; piece < compact_pieces; ++piece) {
        const double fraction = fraction_before(piece, bend);
        const double closest_A = (border_A - fraction * cutoff_A_) / (1 - fraction);
        if (closest_A >= earliest_A_ && closest_A <= latest_A_) {
          consider(closest_A, cutoff_A_, bend);
        }
      }
    }
  }

  void consider(double closest_A, double farthest_A, double bend) {
    if (least_error_ < tolerance_for(potential_) / 10) {
      return;
    }
    Tables tables = fit_tables(lay_out(compact_pieces, compact_degree, closest_A, farthest_A, bend),
                               potential_);
    if (const double error = judge_.error(tables); error <= least_error_) {
      least_error_ = error;
      best_ = std::move(tables);
    }
  }

  const Potential& potential_;
  double cutoff_A_;
  double earliest_A_;
  double latest_A_;
  TableJudge judge_;
  double least_error_;
  std::optional<Tables> best_;
};

}  // namespace

std::optional<Tables> fit_compact_tables(const Potential& potential, double spacing_A) {
  return CompactSearch(potential, spacing_within_cutoff_A(potential, spacing_A)).run();
}

Tables fit_fine_tables(const Potential& potential, double spacing_A, std::size_t fewest_pieces) {
  constexpr std::size_t most_pieces = 65536;
  spacing_A = spacing_within_cutoff_A(potential, spacing_A);
  const double closest_A = first_known_A(potential, fine_start * spacing_A, spacing_A);
  const TableJudge judge(potential, spacing_A,
                         std::max(closest_A, latest_compact_start * spacing_A));
  for (std::size_t pieces = fewest_pieces;; pieces *= 2) {
    Tables tables =
        fit_tables(lay_out(pieces, fine_degree, closest_A, potential.cutoff_A(), 0), potential);
    const double error = judge.error(tables);
    if (error <= tolerance_for(potential) / (pieces == most_pieces ? 1 : 3)) {
      return tables;
    }
    if (pieces == most_pieces) {
      throw Error(
          fmt::format("the potential \"{}\" is too rough to tabulate (relative error "
                      "{:.1e}); smooth it, or set \"precision\": \"double\"",
                      potential.name(), error));
    }
  }
}

JoinedTables fit_joined_tables(const Interactions& interactions, double spacing_A) {
  std::vector<Tables> kinds;
  for (const Potential* part : interactions.parts()) {
    kinds.push_back(kinds.empty() ? fit_fine_tables(*part, spacing_A)
                                  : fit_fine_tables(*part, spacing_A, kinds.back().pieces));
  }
  const Tables& last = kinds.back();
  JoinedTables joined{{last.pieces, last.degree, last.closest_A, last.t0, last.t1}};
  bool ranges_differ = false;
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    Tables& own = kinds[kind];
    if (own.pieces < last.pieces) {
      own = fit_tables(lay_out(last.pieces, fine_degree, own.closest_A,
                               interactions.parts()[kind]->cutoff_A(), 0),
                       *interactions.parts()[kind]);
    }
    for (const auto function : {&Tables::pair_energy, &Tables::pair_strength, &Tables::density,
                                &Tables::density_strength}) {
      std::ranges::copy(own.*function, std::back_inserter(joined.all.*function));
      if (&own == &last && !(own.*function).empty()) {
        std::fill_n(std::back_inserter(joined.all.*function), fine_degree + 1, 0.0F);
      }
    }
    joined.all.closest_A = std::max(joined.all.closest_A, own.closest_A);
    joined.own_ranges.insert(joined.own_ranges.end(),
                             {static_cast<float>(own.t0), static_cast<float>(own.t1), 0, 0});
    ranges_differ = ranges_differ || own.t0 != last.t0 || own.t1 != last.t1;
  }
  if (!ranges_differ) {
    joined.own_ranges.clear();
  }
  return joined;
}

}  // namespace zmelt::forces
