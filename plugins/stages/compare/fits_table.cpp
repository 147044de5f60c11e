#include <algorithm>
#include <cmath>

#include "comparison.hpp"
#include "statistics/nan_check.hpp"

namespace zmelt::compare {

Table fits_table(const Comparison& comparison) {
  std::vector<std::string> names = {"initial_temperature_K", "model", "runs",   "melts",
                                    "log_likelihood",        "bic",   "mean_ps"};
  // Models share the column of a parameter that they both have.
  std::vector<std::vector<std::size_t>> columns;
  for (const auto& model : comparison.models) {
    columns.emplace_back();
    for (const Parameter& parameter : model->parameters()) {
      const auto found = std::ranges::find(names, parameter.name);
      columns.back().push_back(static_cast<std::size_t>(found - names.begin()));
      if (found == names.end()) {
        names.push_back(parameter.name);
      }
    }
  }

  Table table("fits", names);
  for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
    const statistics::RunGroup& group = comparison.groups[g];
    for (std::size_t m = 0; m < comparison.models.size(); ++m) {
      const Distribution& model = *comparison.models[m];
      const statistics::Fit fit = comparison.fits[g][m].value_or(statistics::Fit());
      const double mean_ps = statistics::NanCheck(model).number(
          "mean", fit.values, [&] { return fit.values.empty() ? 0 : model.mean(fit.values); });
      std::vector<Value> row = {group.initial_temperature_K,
                                model.name(),
                                group.runs,
                                group.melts(),
                                fit.log_likelihood,
                                fit.bic,
                                fit.values.empty() ? missing : mean_ps};
      row.resize(names.size());
      for (std::size_t i = 0; i < fit.values.size(); ++i) {
        row[columns[m][i]] = fit.values[i];
      }
      table.add_row(row);
    }
  }
  return table;
}

Table ranking_table(const Comparison& comparison) {
  Table table("ranking", {"initial_temperature_K", "model", "bic_difference", "chi_square",
                          "degrees_of_freedom", "p_value"});
  const auto bic_of = [](const std::optional<statistics::Fit>& fit) {
    return fit ? fit->bic : missing;
  };
  for (std::size_t g = 0; g < comparison.groups.size(); ++g) {
    double best = missing;
    for (const auto& fit : comparison.fits[g]) {
      best = std::fmin(best, bic_of(fit));
    }
    for (std::size_t m = 0; m < comparison.models.size(); ++m) {
      const statistics::ChiSquare& test = comparison.tests[g][m];
      table.add_row({comparison.groups[g].initial_temperature_K, comparison.models[m]->name(),
                     bic_of(comparison.fits[g][m]) - best,
                     test.degrees_of_freedom > 0 ? test.statistic : missing,
                     test.degrees_of_freedom, test.p_value()});
    }
  }
  return table;
}

}  // namespace zmelt::compare
