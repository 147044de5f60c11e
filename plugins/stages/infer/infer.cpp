// The stage that samples the posterior of a law, fitted to all temperatures at once.
#include <algorithm>
#include <cmath>
#include <functional>

#include "figures.hpp"
#include "statistics/law_settings.hpp"
#include "statistics/solid_temperature.hpp"
#include "zmelt/system.hpp"

namespace zmelt::infer {
namespace {

class Infer final : public Stage {
 public:
  explicit Infer(const Settings& settings)
      : settings_(settings),
        distribution_(settings.create<Distribution>("distribution")),
        law_(settings.create<Law>("law")),
        sampler_(settings.create<Sampler>("sampler")),
        priors_(settings, statistics::checked_parameters(*law_, *distribution_, settings)) {}

  StageResult run(StageContext& context) override {
    const Data data = prepare_data(context.input_runs(), *distribution_, settings_);
    const auto posterior = std::make_shared<Posterior>(model_of(data));
    const LawTarget target(*posterior, *law_, priors_, data, context);

    const std::uint64_t seed = context.setup().seed;
    const mcmc::Goal goal{settings_.number("effective_samples"),
                          static_cast<std::size_t>(settings_.integer("max_steps"))};
    const std::unique_ptr<Chains> chains = sampler_->warm_up(target, posterior->chains, seed);
    const mcmc::Sampling sampling = mcmc::sample_until(
        goal, *chains, std::bind_front(&Infer::free_values, this, std::cref(target)),
        [&](double share) { context.progress(share, 1); });
    posterior->converged = sampling.converged;
    posterior->draws = all_values(sampling, posterior->parameters.size());
    const Criteria criteria = criteria_of(target, *posterior, data);
    posterior->likelihood = statistics::likelihood_name(data.likelihood);
    posterior->bic = criteria.bic;
    posterior->waic = criteria.waic;
    posterior->p_value = criteria.test.p_value();
    for (std::size_t i = 0; i < posterior->parameters.size(); ++i) {
      if (priors_.fixed(i)) {
        posterior->parameters[i].lower = posterior->parameters[i].upper = posterior->draws[0][i];
      }
    }

    const Inference inference{data,
                              *posterior,
                              priors_.free(),
                              sampling,
                              criteria,
                              goal,
                              sampler_->name(),
                              chains->warm_up_steps(),
                              seed,
                              model_name(context.setup().name, *posterior),
                              atoms_of(context)};
    StageResult result;
    result.summary = summary_of(inference);
    result.tables = draws_tables(inference);
    result.findings = findings_of(inference);
    result.finding_tables = parameter_tables(inference);
    result.warnings = warnings_of(inference);
    result.figures = law_figures(inference);
    std::ranges::move(draw_figures(inference, context.setup().name),
                      std::back_inserter(result.figures));
    result.posterior = posterior;
    rank_with_earlier(context, result);
    return result;
  }

 private:
  /// A system speaks only for the runs that it simulated. After a sweep, each input has its own.
  double atoms_of(const StageContext& context) const {
    if (settings_.has("atoms")) {
      return settings_.number("atoms");
    }
    const auto atoms_in = [](const StageResult* input) {
      return input->simulated && input->system ? static_cast<double>(input->system->atoms())
                                               : missing;
    };
    const double first = atoms_in(context.inputs().front());
    return std::ranges::all_of(context.inputs(), std::bind_front(std::equal_to(), first), atoms_in)
               ? first
               : missing;
  }

  /// Convergence is judged by these alone.
  std::vector<double> free_values(const LawTarget& target, std::span<const double> position) const {
    std::vector<double> values = target.values_at(position);
    for (std::size_t i = 0; i < position.size(); ++i) {
      values[i] = values[priors_.free()[i]];
    }
    values.resize(position.size());
    return values;
  }

  std::vector<std::vector<double>> all_values(const mcmc::Sampling& sampling,
                                              std::size_t size) const {
    std::vector<double> values(size);
    priors_.fix(values);
    std::vector<std::vector<double>> draws;
    for (const std::vector<Draw>& chain : sampling.chains) {
      for (const Draw& draw : chain) {
        for (std::size_t i = 0; i < draw.position.size(); ++i) {
          values[priors_.free()[i]] = draw.position[i];
        }
        draws.push_back(values);
      }
    }
    return draws;
  }

  /// A posterior with all but its draws.
  Posterior model_of(const Data& data) const {
    Posterior model;
    model.distribution = distribution_;
    model.law = law_->name();
    model.curves = law_->curves(*distribution_, data.estimates);
    model.parameters = priors_.bounded(model.curves->bounded_parameters());
    model.chains = static_cast<std::size_t>(settings_.integer("chains"));
    model.estimates = data.estimates;
    model.solid_temperature = data.map;
    model.in_initial_temperature = data.in_initial_temperature;
    for (const statistics::RunGroup& group : data.groups) {
      if (!group.windows.empty()) {
        model.window_ps = std::fmax(model.window_ps, group.windows.back().window_ps);
      }
    }
    return model;
  }

  Settings settings_;
  std::shared_ptr<const Distribution> distribution_;
  std::shared_ptr<const Law> law_;
  std::shared_ptr<const Sampler> sampler_;
  Priors priors_;
};

std::vector<Setting> infer_settings() {
  return {
      setting::input("runs", "The stages whose runs are fitted."),
      setting::plugin("distribution", "The waiting times at one temperature.", "distribution")
          .by_default("truncated-gamma"),
      setting::plugin("law", "How its parameters vary with temperature.", "law")
          .by_default("seven-parameter"),
      setting::plugin("sampler", "What draws from the posterior.", "sampler")
          .by_default("metropolis-hastings"),
      parameters_setting(),
      statistics::likelihood_setting(),
      statistics::solid_temperature_setting(),
      setting::integer("atoms", "The cell's size in imported runs, for a rate for each atom.")
          .at_least(1)
          .optional(),
      setting::integer("chains", "How many chains run.").at_least(2).at_most(256).by_default(4),
      setting::integer("effective_samples",
                       "The bulk and tail effective sample size that every parameter must reach.")
          .at_least(100)
          .at_most(1e6)
          .by_default(1000),
      setting::integer("max_steps", "The budget of each chain after its first warm-up.")
          .at_least(100)
          .at_most(1e12)
          .by_default(1000000)};
}

}  // namespace
}  // namespace zmelt::infer

ZMELT_PLUGIN(registry) {
  registry
      .add<zmelt::infer::Infer>(
          "infer", "Samples the posterior of a law for the waiting times at all temperatures.",
          zmelt::infer::infer_settings())
      .product = "posterior";
}
