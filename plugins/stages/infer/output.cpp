#include "output.hpp"

#include <fmt/format.h>

namespace zmelt::infer {
namespace {

Value parameter_summary(const Parameter& parameter, const mcmc::Summary& summary) {
  return Value::Object{{"mean", summary.mean},
                       {"sd", summary.sd},
                       {"q05", summary.q05},
                       {"q50", summary.q50},
                       {"q95", summary.q95},
                       {"rhat", summary.rhat},
                       {"ess_bulk", summary.ess_bulk},
                       {"ess_tail", summary.ess_tail},
                       {"unit", parameter.unit},
                       {"lower_bound", parameter.lower},
                       {"upper_bound", parameter.upper},
                       {"fixed", parameter.lower == parameter.upper}};
}

}  // namespace

Value summary_of(const Inference& inference) {
  const Posterior& posterior = inference.posterior;
  const mcmc::Sampling& sampling = inference.sampling;
  Value parameters = Value::Object{};
  auto sampled = sampling.summaries.begin();
  for (const Parameter& parameter : posterior.parameters) {
    const double value = parameter.lower;
    parameters[parameter.name] = parameter_summary(
        parameter, value == parameter.upper
                       ? mcmc::Summary{value, 0, value, value, value, missing, missing, missing}
                       : *sampled++);
  }
  std::size_t runs = 0;
  std::size_t melts = 0;
  for (const Estimate& estimate : posterior.estimates) {
    runs += estimate.runs;
    melts += estimate.melts;
  }
  return Value::Object{
      {"converged", sampling.converged},
      {"distribution", posterior.distribution->name()},
      {"law", posterior.law},
      {"sampler", inference.sampler},
      {"likelihood", statistics::likelihood_name(inference.data.likelihood)},
      {"runs", runs},
      {"melts", melts},
      {"temperatures", posterior.estimates.size()},
      {"coldest_temperature_K", posterior.estimates.front().temperature_K},
      {"hottest_temperature_K", posterior.estimates.back().temperature_K},
      {"solid_temperature", Value::Object{{"slope", posterior.solid_temperature.slope},
                                          {"intercept_K", posterior.solid_temperature.intercept_K},
                                          {"source", inference.data.map_source}}},
      {"constants", posterior.curves->constants()},
      {"chains", posterior.chains},
      {"warm_up_steps", inference.warm_up_steps},
      {"steps", sampling.steps()},
      {"thinning", sampling.thinning},
      {"log_likelihood", inference.criteria.log_likelihood},
      {"bic", inference.criteria.bic},
      {"waic", inference.criteria.waic},
      {"effective_parameters", inference.criteria.effective_parameters},
      {"chi_square", inference.criteria.test.statistic},
      {"degrees_of_freedom", inference.criteria.test.degrees_of_freedom},
      {"p_value", posterior.p_value},
      {"parameters", parameters}};
}

std::vector<Table> draws_tables(const Inference& inference) {
  std::vector<std::string> names = {"lp__", "accept_stat__"};
  for (const std::size_t index : inference.free) {
    names.push_back(inference.posterior.parameters[index].name);
  }
  std::vector<Table> tables;
  for (const std::vector<Draw>& chain : inference.sampling.chains) {
    const std::size_t id = tables.size() + 1;
    Table& table = tables.emplace_back(fmt::format("draws-{}", id), names);
    // Readers of Stan's files insist on the version of its format, and on a block of timings. Those
    // are zero, so that the same pipeline gives the same bytes.
    table.closing_comments = {"", " Elapsed Time: 0 seconds (Warm-up)",
                              "               0 seconds (Sampling)",
                              "               0 seconds (Total)", ""};
    table.comments = {"stan_version_major = 2",
                      "stan_version_minor = 36",
                      "stan_version_patch = 0",
                      "model = " + inference.posterior.law,
                      "method = sample",
                      fmt::format("num_samples = {}", inference.sampling.steps()),
                      fmt::format("num_warmup = {}", inference.warm_up_steps),
                      "save_warmup = 0",
                      fmt::format("thin = {}", inference.sampling.thinning),
                      "algorithm = " + inference.sampler,
                      fmt::format("id = {}", id),
                      fmt::format("seed = {}", inference.seed)};
    for (const Draw& draw : chain) {
      table.columns[0].numbers.push_back(draw.log_density);
      table.columns[1].numbers.push_back(draw.acceptance);
      for (std::size_t i = 0; i < draw.position.size(); ++i) {
        table.columns[2 + i].numbers.push_back(draw.position[i]);
      }
    }
  }
  return tables;
}

}  // namespace zmelt::infer
