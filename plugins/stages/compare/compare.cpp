// The stage that fits several distributions at each temperature and ranks them by BIC.
#include <fmt/format.h>

#include <atomic>

#include "comparison.hpp"
#include "parallel/parallel.hpp"
#include "statistics/nan_check.hpp"

namespace zmelt::compare {
namespace {

void warn_of_failed_fits(const Comparison& comparison, std::vector<std::string>& warnings) {
  for (std::size_t m = 0; m < comparison.models.size(); ++m) {
    std::vector<double> tied_K;
    std::vector<double> peakless_K;
    for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
      const auto& fit = comparison.fits[g][m];
      if (fit ? fit->values.empty() : comparison.groups[g].melts() > 1) {
        (fit ? peakless_K : tied_K).push_back(comparison.groups[g].initial_temperature_K);
      }
    }
    const std::string& name = comparison.models[m]->name();
    if (!tied_K.empty()) {
      warnings.push_back(fmt::format("There are too few distinct waiting times to fit {} {}.", name,
                                     statistics::at_temperatures(tied_K)));
    }
    if (!peakless_K.empty()) {
      warnings.push_back(fmt::format(
          "The likelihood of {} has no maximum {}, so there is no fit to report or rank. Either it "
          "only levels off, which more melts may cure, or it grows without bound, as it can for a "
          "distribution with a threshold.",
          name, statistics::at_temperatures(peakless_K)));
    }
  }
}

class Compare final : public Stage {
 public:
  explicit Compare(const Settings& settings) : likelihood_(statistics::read_likelihood(settings)) {
    for (const Settings& entry : settings.groups("models")) {
      const auto model = entry.create<Distribution>();
      for (const auto& earlier : models_) {
        if (earlier->name() == model->name()) {
          entry.fail("", "\"" + model->name() + "\" is listed twice");
        }
      }
      models_.push_back(model);
    }
  }

  StageResult run(StageContext& context) override {
    Comparison comparison{likelihood_, models_,
                          statistics::group_by_temperature(context.input_runs())};
    const std::vector<statistics::RunGroup>& groups = comparison.groups;
    comparison.fits.resize(groups.size());
    comparison.tests.resize(groups.size());
    std::atomic<int> done = 0;
    numerics::for_each_in_parallel(groups.size(), [&](std::size_t g) {
      for (const auto& model : models_) {
        const auto fit = statistics::fit_distribution(*model, groups[g], likelihood_);
        comparison.fits[g].push_back(fit);
        statistics::ChiSquare& test = comparison.tests[g].emplace_back();
        if (fit && !fit->values.empty()) {
          statistics::NanCheck(*model).number("distribution function", fit->values, [&] {
            test = statistics::goodness_of_fit(*model, fit->values, groups[g], likelihood_);
            return test.statistic;
          });
        }
        context.poll();
      }
      context.progress(++done, static_cast<double>(groups.size()));
    });

    StageResult result;
    result.tables.push_back(fits_table(comparison));
    result.tables.push_back(ranking_table(comparison));
    result.figures = figures_of(comparison, context.setup().name);
    result.warnings = statistics::scarce_melt_warnings(groups, "nothing is fitted there");
    warn_of_failed_fits(comparison, result.warnings);
    for (const std::string& warning : statistics::likelihood_warnings(groups, likelihood_)) {
      result.warnings.push_back(warning);
    }
    rank_models(comparison, result);
    result.answer.figure = result.figures.empty() ? "" : result.figures[0].name;
    return result;
  }

 private:
  statistics::Likelihood likelihood_;
  std::vector<std::shared_ptr<const Distribution>> models_;
};

}  // namespace
}  // namespace zmelt::compare

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<compare::Compare>(
      "compare", "Fits distributions to the waiting times at each temperature, and ranks them.",
      {setting::input("runs", "The stages whose runs are fitted."),
       setting::list(setting::plugin("models", "The distributions to fit.", "distribution"))
           .by_default(Value::List{"exponential", "gamma", "log-normal"}),
       statistics::likelihood_setting()});
}
