// The stage that predicts waiting times from a posterior, or from a law with given parameters.
#include <fmt/format.h>

#include <cmath>

#include "forecast.hpp"
#include "statistics/empirical.hpp"
#include "statistics/law_settings.hpp"

namespace zmelt::predict {
namespace {

std::shared_ptr<const Posterior> given_law(const Settings& settings) {
  const auto model = std::make_shared<Posterior>();
  model->distribution = settings.create<Distribution>("distribution");
  const auto law = settings.create<Law>("law");
  model->law = law->name();
  model->parameters = statistics::checked_parameters(*law, *model->distribution, settings);
  model->curves = law->curves(*model->distribution, {});
  const Settings given = settings.group("parameters");
  std::vector<double>& values = model->draws.emplace_back();
  for (const Parameter& parameter : model->parameters) {
    if (!given.has(parameter.name)) {
      given.fail("", fmt::format("the law \"{}\" also needs \"{}\"", law->name(), parameter.name));
    }
    values.push_back(statistics::value_within(parameter, given, parameter.name));
  }
  return model;
}

class Predict final : public Stage {
 public:
  explicit Predict(const Settings& settings) : settings_(settings) {
    if (settings.number("target_probability") >= 1) {
      settings.fail("target_probability", "no window makes melting certain; it must be below 1");
    }
    if (settings.has("input")) {
      for (const char* key : {"distribution", "law", "parameters"}) {
        if (settings.has(key)) {
          settings.fail(key,
                        "the posterior of \"input\" already settles this; keep one of the two");
        }
      }
      return;
    }
    for (const char* key : {"distribution", "law", "parameters", "temperatures_K", "window_ps"}) {
      if (!settings.has(key)) {
        settings.fail("", fmt::format("set \"{}\", or name an infer stage as \"input\"", key));
      }
    }
    given_ = given_law(settings);
  }

  StageResult run(StageContext& context) override {
    const Posterior& posterior = given_ ? *given_ : *context.inputs().front()->posterior;
    const Question question{
        settings_.has("temperatures_K")
            ? settings_.numbers("temperatures_K")
            : statistics::even_grid(posterior.estimates.front().temperature_K,
                                    posterior.estimates.back().temperature_K, 21),
        settings_.has("window_ps") ? settings_.number("window_ps") : posterior.window_ps,
        settings_.number("target_probability")};
    if (std::isnan(question.window_ps)) {
      settings_.fail("", "set \"window_ps\": the fitted runs have no window to take it from");
    }
    return forecast(posterior, question, context);
  }

 private:
  Settings settings_;
  std::shared_ptr<const Posterior> given_;
};

}  // namespace
}  // namespace zmelt::predict

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<predict::Predict>(
      "predict", "Predicts waiting times, and the window that a campaign needs, from a law.",
      {setting::input("posterior", "The infer stage whose law is used.").sized(1, 1).optional(),
       setting::series("temperatures_K", "Of the solid; by default 21 across the fitted range.")
           .in("K")
           .above(0)
           .optional(),
       setting::number("window_ps", "How long a run is watched; by default the longest fitted.")
           .in("ps")
           .above(0)
           .optional(),
       setting::number("target_probability",
                       "The chance of melting that the required window gives.")
           .above(0)
           .at_most(1)
           .by_default(0.95),
       setting::plugin("distribution", "Without an input: the distribution.", "distribution")
           .optional(),
       setting::plugin("law", "Without an input: the law.", "law").optional(),
       setting::map(setting::number("parameters", "Without an input: the law's values, by name."))
           .optional()});
}
