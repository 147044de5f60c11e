// A campaign that chooses its own temperatures, and runs until T_m is as precise as was asked.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "search.hpp"
#include "z_method/campaign_result.hpp"
#include "z_method/protocol.hpp"

namespace zmelt::adaptive {
namespace {

/// The liquid is watched from when its order is gone, which is about this long after the step.
constexpr double melt_duration_ps = 0.8;
/// The window must be this many times `shortest_mean_ps`, or ⟨t⟩^(−1/2) has too little range.
constexpr double least_window = 6;

Table rounds_table(const std::vector<Milestone>& history) {
  Table table("rounds", {"round", "runs", "simulated_ps", "melting_temperature_K",
                         "melting_temperature_low_K", "melting_temperature_high_K"});
  for (const Milestone& milestone : history) {
    const Interval& melting_K = milestone.melting_temperature_K;
    table.add_row({table.rows(), milestone.runs, milestone.spent_ps, melting_K.value, melting_K.low,
                   melting_K.high});
  }
  return table;
}

Figure rounds_figure(const std::vector<Milestone>& history) {
  Series estimates{"", Series::Style::points, {}, {}};
  for (const Milestone& milestone : history) {
    if (const Interval& melting_K = milestone.melting_temperature_K;
        std::isfinite(melting_K.value)) {
      estimates.x.push_back(milestone.spent_ps);
      estimates.y.push_back(melting_K.value);
      estimates.low.push_back(melting_K.low);
      estimates.high.push_back(melting_K.high);
    }
  }
  Panel panel{"Simulated time (ps)", "Melting temperature (K)", {estimates}};
  panel.log_x = true;
  return {"adaptive-rounds",
          "The campaign, round by round",
          "The Z-method's T_m and its 90% interval from all runs up to the end of each round.",
          {panel}};
}

class Adaptive final : public Stage {
 public:
  explicit Adaptive(const Settings& settings)
      : settings_(settings),
        precision_K_(settings.number("precision_K")),
        range_(extrapolation::read_range(settings)) {
    const double least_ps = least_window * range_.shortest_mean_ps;
    if (settings.number("window_ps") < least_ps) {
      settings.fail("window_ps", fmt::format("it must be at least {:g} ps, which is {} times "
                                             "\"shortest_mean_ps\"",
                                             least_ps, least_window));
    }
  }

  void prepare(const StageSetup& setup) override {
    protocol_.emplace(settings_, setup, std::nullopt);
    system_ = setup.system;
    if (const double least_ps = protocol_->longest_ps() / budget_tolerance;
        settings_.number("budget_ps") < least_ps * (1 - 1e-9)) {
      settings_.fail("budget_ps",
                     fmt::format("that is too small to be kept, since one run may take "
                                 "{:g} ps; it must be at least {:g} ps",
                                 protocol_->longest_ps(), least_ps));
    }
  }
  const RunSource* run_source() const override { return &protocol_.value(); }

  /// The search for the temperatures takes 10 to 30 windows. After that, a relative precision ε has
  /// taken c/ε² of simulated time, with c from 0.1 to 0.3 ps for argon, copper and iron. The range
  /// allows a factor of two beyond each. T_m is near 0.4 of the initial temperature.
  std::optional<Cost> estimate_cost() const override {
    const double scale_K = system_->temperature_scale_K();
    const double window_ps = protocol_->window_ps();
    const double s_per_ps = protocol_->time_one_run(scale_K).most_s / window_ps;
    const double budget_ps = settings_.number("budget_ps");
    const double per_c = std::pow(0.4 * scale_K / precision_K_, 2);
    const double least_ps = std::min(10 * window_ps + 0.05 * per_c, budget_ps);
    const double most_ps = std::min(30 * window_ps + 0.6 * per_c, budget_ps);
    return Cost{s_per_ps * least_ps, s_per_ps * most_ps,
                least_ps < budget_ps
                    ? "to reach \"precision_K\" or spend \"budget_ps\""
                    : "to spend \"budget_ps\", which is too small for \"precision_K\""};
  }

  StageResult run(StageContext& context) override {
    const Terms terms = {protocol_->window_ps(),
                         range_,
                         protocol_->tail_ps() + melt_duration_ps,
                         system_->timestep_ps(),
                         settings_.number("budget_ps"),
                         protocol_->longest_ps()};
    Campaign campaign(terms, [&](std::span<const RunKey> keys) { return context.simulate(keys); });
    const std::vector<Milestone> history =
        search(campaign, system_->temperature_scale_K(), precision_K_);
    const double half_width_K = history.back().melting_temperature_K.half_width();

    StageResult result =
        z_method::campaign_result(campaign.take_records(), runs::FewMelts::expected);
    result.summary["rounds"] = history.size() - 1;
    result.summary["simulated_ps"] = campaign.spent_ps();
    result.summary["half_width_K"] = half_width_K;
    result.summary["reached_precision"] = half_width_K <= precision_K_;
    result.linear_range = range_;
    result.summary["shortest_mean_ps"] = range_.shortest_mean_ps;
    result.summary["straight_below_ps"] = range_.straight_below_ps;
    result.tables.push_back(rounds_table(history));
    if (std::isfinite(half_width_K)) {
      result.figures.push_back(rounds_figure(history));
      result.findings.push_back(fmt::format(
          "After {:.0f} ps of simulation, the 90% interval of the Z-method's T_m is ±{:.3g} K.",
          campaign.spent_ps(), half_width_K));
    }
    if (!(half_width_K <= precision_K_)) {
      result.warnings.push_back(shortfall(campaign, half_width_K));
    }
    return result;
  }

 private:
  std::string shortfall(const Campaign& campaign, double half_width_K) const {
    if (campaign.partial()) {
      return "The campaign is not finished; this is what its stored runs give.";
    }
    if (std::isnan(half_width_K)) {
      return "The budget ran out before the runs could give a melting point; raise \"budget_ps\".";
    }
    return fmt::format(
        "The budget ran out at ±{:.3g} K. To reach ±{:g} K, raise \"budget_ps\" to about {:.2g}.",
        half_width_K, precision_K_, campaign.spent_ps() * std::pow(half_width_K / precision_K_, 2));
  }

  Settings settings_;
  double precision_K_;
  LinearRange range_;
  std::shared_ptr<const System> system_;
  std::optional<z_method::Protocol> protocol_;
};

}  // namespace
}  // namespace zmelt::adaptive

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  std::vector<Setting> settings = z_method::protocol_settings();
  settings.insert(
      settings.begin(),
      {setting::number("precision_K", "Stop once T_m's 90% interval has this half-width.")
           .in("K")
           .above(0),
       setting::number("budget_ps",
                       "Or once all runs together have simulated this long. It is passed by "
                       "at most a tenth.")
           .in("ps")
           .above(0)
           .by_default(200000)});
  std::ranges::move(extrapolation::range_settings(), std::back_inserter(settings));
  Declaration& stage = registry.add<adaptive::Adaptive>(
      "adaptive", "Simulates Z-method runs at temperatures that it chooses, to a precision in T_m.",
      std::move(settings));
  stage.product = "runs";
  stage.needs_system = true;
}
