#include "search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "atoms/vectors.hpp"
#include "effort.hpp"
#include "phase_properties.hpp"
#include "replica_batches.hpp"

namespace zmelt::coexistence {
namespace {

using protocols::SearchFailure;

/// A rough estimate moves the centre by no more than this share.
constexpr double largest_move = 0.1;
/// How often the search may give its replicas up, and look elsewhere.
constexpr int most_restarts = 12;

protocols::CellPlan first_guess(double pressure_GPa, Requests& requests) {
  const protocols::UnitCell& unit = requests.material().unit;
  const Goal& goal = requests.goal();
  const protocols::CellPlan plan{pressure_GPa, goal.rough_melting_K, {}, goal.one_phase_repeats};
  if (std::isfinite(goal.expected_K.value)) {
    // In steps of 1%, so that a slightly different input mostly finds the same tasks in the store.
    const auto rounded = [](double x) { return std::exp(std::round(100 * std::log(x)) / 100); };
    const double edge_A = rounded(std::cbrt(goal.expected_volume_A3));
    return plan.at(rounded(goal.expected_K.value))
        .with_edges(
            atoms::scaled(unit.edges_A, edge_A / std::cbrt(unit.volume_per_atom_A3(unit.edges_A))));
  }
  return protocols::guess_melting_point(unit, plan.with_edges(unit.edges_A),
                                        requests.one_phase_runner("first guess"));
}

class Search {
 public:
  Search(Requests& requests, Point& point)
      : requests_(requests),
        point_(point),
        batches_(requests, first_guess(point.pressure_GPa, requests)) {}

  void run() {
    point_.guess_K = centre_K();
    run_pilots();
    keeping_estimate("the search stopped short of its precision", [&] {
      while (refine() == Next::longer_replicas) {
        set_ = {next_duration()};
        batches_.end();
      }
    });
    keeping_estimate("the runs of each phase alone are incomplete",
                     [&] { measure_phases(batches_.plan(), set_.duration, requests_, point_); });
  }

 private:
  enum class Next { more_replicas, longer_replicas, stop };

  bool has_estimate() const { return std::isfinite(point_.melting_temperature_K.value); }
  double centre_K() const { return batches_.centre_K(); }
  double precision_K() const { return requests_.goal().precision_at(point_.guess_K); }
  double next_duration() const {
    return set_.duration == short_duration ? usual_duration : 3 * set_.duration;
  }

  /// Further work must not cost the estimate so far, unless it shows that to be unsound.
  template <class Work>
  void keeping_estimate(const char* consequence, const Work& work) {
    try {
      work();
    } catch (const SearchFailure& failure) {
      if (!has_estimate() || failure.refutes_estimate) {
        throw;
      }
      point_.warnings.push_back(fmt::format("{}, since {}", consequence, failure.cause));
    }
  }

  void count_restart() {
    point_.forget_estimate();
    if (++restarts_ > most_restarts) {
      throw SearchFailure{
          fmt::format("the cell keeps losing a phase, or its temperature does not settle, near "
                      "{:.0f} K; raise \"atoms\"",
                      point_.guess_K)};
    }
  }

  /// Sizes the crystal for the guess, or for a lower one if it melts there.
  void begin_batch(std::size_t size) {
    while (!batches_.begin(point_.guess_K, size)) {
      if (has_estimate()) {
        throw SearchFailure{fmt::format(
            "the crystal melts by itself at {:.0f} K, where it should coexist with its liquid",
            point_.guess_K)};
      }
      count_restart();
      point_.guess_K *= 0.9;
    }
  }

  /// Pairs of short replicas move the guess until it is near T_m. The last pair stays in the set.
  void run_pilots() {
    begin_batch(2);
    while (true) {
      add_replicas("pilots", 2);
      point_.guess_K = set_.rough_melting_K();
      if (set_.lost() < 2 && set_.is_unstrained(centre_K(), point_.guess_K)) {
        return;
      }
      count_restart();
      // A poor first guess may cost the first two pairs a phase.
      if (set_.lost() > 0 && restarts_ > 2) {
        warn_of_losses();
      }
      set_.replicas.clear();
      begin_batch(2);
    }
  }

  void add_replicas(const char* step, std::size_t count) {
    const bool is_established = set_.duration > short_duration && set_.size() >= fewest_replicas;
    try {
      if (!batches_.run(step, count, set_)) {
        report_partial_set();
        throw Request{step};
      }
    } catch (SearchFailure& failure) {
      // Among hundreds of replicas, one may end badly by chance.
      failure.refutes_estimate = failure.refutes_estimate && !is_established;
      throw;
    }
  }

  void report_partial_set() {
    const std::optional<relaxation::Fit> fit = set_.fit(precision_K());
    if (fit && fit->converges && set_.is_fair_sample() &&
        set_.is_unstrained(centre_K(), fit->level_K)) {
      point_.guess_K = fit->level_K;
      const double half_width_K = fit->melting_temperature_K().half_width();
      if (half_width_K < (has_estimate() ? point_.melting_temperature_K.half_width() : HUGE_VAL)) {
        set_.report(*fit, point_);
      }
    }
  }

  bool can_lengthen() const {
    return batches_.may_last(next_duration()) &&
           batches_.affordable(next_duration()) >= fewest_replicas;
  }

  /// Adds replicas of one length, until they have told all that they can. Each batch doubles the
  /// set, and is centred on the estimate before it. The precision decides only how much of a batch
  /// is run, so a finer one finds the same replicas in the store.
  Next refine() {
    Next next = Next::more_replicas;
    while (next == Next::more_replicas) {
      const std::size_t lacking = set_.fewest() - std::min(set_.size(), set_.fewest());
      if (batches_.left() == 0) {
        begin_batch(lacking > 0 ? lacking : set_.size());
      }
      add_replicas(set_.duration == short_duration ? "short replicas" : "replicas",
                   std::min(batches_.left(), lacking > 0 ? lacking : wanted_));
      next = judge_set();
    }
    return next;
  }

  Next judge_set() {
    std::optional<relaxation::Fit> fit = set_.fit(precision_K());
    if (fit) {
      point_.guess_K = std::clamp(fit->level_K, (1 - largest_move) * centre_K(),
                                  (1 + largest_move) * centre_K());
    } else if (set_.lost() == set_.size()) {
      point_.guess_K = set_.rough_melting_K();
    }
    const bool is_slow = fit && !fit->converges;
    // Without convergence, only replicas that all move one way show that T_m is elsewhere.
    if ((!is_slow || fit->cold.cools || fit->hot.warms) && set_.drop_strained(point_.guess_K)) {
      batches_.end();
      if (fit && fit->cold.cools && fit->hot.cools) {
        earlier_bounds_K_.high =
            std::fmin(earlier_bounds_K_.high, fit->melting_temperature_K().high);
      } else if (fit && fit->cold.warms && fit->hot.warms) {
        earlier_bounds_K_.low = std::fmax(earlier_bounds_K_.low, fit->melting_temperature_K().low);
      }
      if (set_.size() < set_.fewest()) {
        count_restart();
        return Next::more_replicas;
      }
      fit = set_.fit(precision_K());
    }
    if (!set_.is_fair_sample() || !fit) {
      return after_losses();
    }
    const Interval melting_K = fit->melting_temperature_K();
    // Replicas that show too little so far leave the estimate of shorter ones as it is.
    if (std::isfinite(melting_K.value) || !fit->converges) {
      set_.report(*fit, point_);
    }
    const bool is_too_short =
        set_.duration == short_duration && precision_K() < coarse_precision * point_.guess_K;
    if (is_too_short && can_lengthen()) {
      return Next::longer_replicas;
    }
    point_.reached_precision = melting_K.half_width() <= precision_K();
    if (point_.reached_precision) {
      return Next::stop;
    }
    if (needs_longer_replicas(*fit)) {
      return can_lengthen() ? Next::longer_replicas : stop_as_too_slow(*fit);
    }
    // The width falls as the root of the number, which is itself uncertain, so go half of the way.
    const double factor =
        std::isnan(melting_K.value) ? 1.5 : std::pow(melting_K.half_width() / precision_K(), 2);
    return add_more(
        static_cast<std::size_t>(std::min(factor - 1, 2.0) * static_cast<double>(set_.size()) / 2));
  }

  void warn_of_losses() {
    if (point_.early_warnings.empty()) {
      point_.early_warnings.emplace_back(
          "replicas keep losing a phase. If that goes on, the cell is too small; raise \"atoms\"");
    }
  }

  /// Throws SearchFailure once it is clear that over a quarter are lost.
  Next after_losses() {
    warn_of_losses();
    // Short replicas start further from T_m, and so are lost more easily.
    if (set_.duration == short_duration && can_lengthen()) {
      return Next::longer_replicas;
    }
    const auto lost = static_cast<double>(set_.lost());
    const auto all = static_cast<double>(set_.size());
    if (lost > all / 4 + std::sqrt(all) / 2 || set_.size() >= 3 * fewest_replicas) {
      throw SearchFailure{fmt::format(
          "{} of {} replicas lost a phase, so the cell is too small; raise \"atoms\"", lost, all)};
    }
    return add_more(set_.size() / 2);
  }

  bool needs_longer_replicas(const relaxation::Fit& fit) const {
    if (!fit.converges) {
      return set_.size() >= fewest_replicas;
    }
    if (!fit.cold.warms || !fit.hot.cools) {
      return set_.size() >= 4 * fewest_replicas;
    }
    // From here on, it would more than double the number of replicas.
    return fit.asymmetry_margin_K > 0.7 * precision_K() &&
           (can_lengthen() || fit.asymmetry_margin_K > fit.scatter_margin_K);
  }

  Next add_more(std::size_t count) {
    wanted_ = std::min(
        {count / 2 * 2 + 2, batches_.affordable(set_.duration), most_replicas - set_.size()});
    if (wanted_ > 0) {
      return Next::more_replicas;
    }
    const char* remedy = set_.size() < most_replicas ? "budget_atom_steps" : "atoms";
    if (!has_estimate()) {
      throw SearchFailure{
          fmt::format("the budget ran out before an estimate; raise \"{}\"", remedy)};
    }
    const double half_width_K = point_.melting_temperature_K.half_width();
    point_.warnings.push_back(fmt::format(
        "the budget ran out at ±{:.3g} K. To reach ±{:.3g} K, raise \"{}\" about {:.0f} times",
        half_width_K, precision_K(), remedy,
        std::ceil(1.1 * std::pow(half_width_K / precision_K(), 2))));
    return Next::stop;
  }

  Next stop_as_too_slow(const relaxation::Fit& fit) {
    set_.report(fit, point_);
    const std::string remedy =
        batches_.may_last(next_duration())
            ? "raise \"budget_atom_steps\""
            : fmt::format(
                  "set \"longest_replica_ps\" to {:.0f}",
                  100 * std::ceil(1.2 * set_.length_ps() * next_duration() / set_.duration / 100));
    const std::string cause =
        fmt::format("the crystal grows or melts too slowly for {}replicas of {:.0f} ps",
                    has_estimate() ? "this precision with " : "", set_.length_ps());
    if (!has_estimate()) {
      Interval& bounds_K = point_.melting_temperature_K;
      bounds_K = {missing, std::fmax(bounds_K.low, earlier_bounds_K_.low),
                  std::fmin(bounds_K.high, earlier_bounds_K_.high)};
      if (bounds_K.low >= bounds_K.high) {
        bounds_K = {};
      }
      throw SearchFailure{
          fmt::format("{}: {}. For longer ones, {}", cause,
                      fit.cold.warms  ? "those that start hot are not seen to cool"
                      : fit.hot.cools ? "those that start cold are not seen to warm"
                                      : "their temperatures do not approach each other",
                      remedy),
          "", false};
    }
    point_.warnings.push_back(
        fmt::format("{}, so the interval is ±{:.3g} K and not ±{:.3g} K. For longer ones, {}",
                    cause, point_.melting_temperature_K.half_width(), precision_K(), remedy));
    return Next::stop;
  }

  Requests& requests_;
  Point& point_;
  ReplicaBatches batches_;
  ReplicaSet set_ = {short_duration};
  /// How many replicas to add next, once the set has its fewest.
  std::size_t wanted_ = 0;
  /// From sets that were given up, since both of their sides moved one way.
  Interval earlier_bounds_K_;
  int restarts_ = 0;
};

}  // namespace

SearchState search(double pressure_GPa, const Goal& goal, const protocols::Material& material,
                   const History& history) {
  SearchState state{{pressure_GPa}};
  Point& point = state.point;
  Requests requests(goal, material, history);
  try {
    Search(requests, point).run();
  } catch (Request& request) {
    state.request = std::move(request);
  } catch (const SearchFailure& failure) {
    point.failure = failure.cause;
    point.transformed_xyz = failure.transformed_xyz;
    point.only_stopped = !failure.refutes_estimate;
    if (failure.refutes_estimate) {
      point.forget_estimate();
    }
  }
  const protocols::UnitCell& unit = material.unit;
  point.atom_steps = requests.spent_atom_steps();
  point.atoms = unit.atoms(goal.two_phase_repeats);
  point.expected_K = goal.expected_K;
  point.z_method_constant_A =
      unit.lattice_constant_A *
      std::cbrt(point.phases.liquid_volume_A3.value / unit.volume_per_atom_A3(unit.edges_A));
  return state;
}

}  // namespace zmelt::coexistence
