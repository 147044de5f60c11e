#include "forecast.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "parallel/parallel.hpp"
#include "statistics/empirical.hpp"
#include "statistics/nan_check.hpp"

namespace zmelt::predict {
namespace {

using statistics::Quantity;

constexpr std::size_t most_draws = 1000;
/// No atom moves in this time.
constexpr double instant_ps = 1e-6;
/// One second, which is a billion times what runs are watched for.
constexpr double longest_wait_ps = 1e12;

struct Row {
  double temperature_K = 0;
  bool defined = false;
  /// For each quantity. The last two are the melt probability and the required window.
  std::vector<Interval> answers = {};
  /// If the law is taken too far below its runs, the coldest fitted temperature. The answers are
  /// then only the bounds that follow from that.
  double bounded_at_K = missing;
};

std::vector<Quantity> quantities_for(const Distribution& distribution, const Question& question) {
  std::vector<Quantity> quantities = statistics::parameter_quantities(distribution);
  // A distribution may have its mean as a parameter.
  std::erase_if(quantities, [](const Quantity& each) { return each.name == "mean_ps"; });
  quantities.push_back(statistics::mean_quantity(distribution));
  quantities.push_back(statistics::truncated_mean_quantity(distribution, question.window_ps));
  quantities.push_back(
      {"mode_ps", "Mode (ps)", [&](ParameterValues values) { return distribution.mode(values); }});
  quantities.push_back(statistics::melt_probability_quantity(distribution, question.window_ps));
  quantities.push_back(
      {"required_window_ps",
       fmt::format("Window for a {:g}% chance of melting (ps)", 100 * question.probability),
       [&](ParameterValues values) { return distribution.quantile(question.probability, values); },
       true});
  return quantities;
}

/// The window at which F, averaged over the draws, reaches the probability. A new run's chance
/// depends on what is not known of the law as well as on luck.
double predictive_window_ps(const Distribution& distribution,
                            const statistics::Prediction& prediction, double probability,
                            double guess_ps) {
  const auto enough = [&](double log_window) {
    double sum = 0;
    for (const std::vector<double>& values : prediction.draws()) {
      sum += statistics::NanCheck(distribution).number("distribution function", values, [&] {
        return distribution.cdf(std::exp(log_window), values);
      });
    }
    return sum >= probability * static_cast<double>(prediction.draws().size());
  };
  double low = std::log(guess_ps) - 30;
  double high = low + 60;
  if (!enough(high)) {
    return HUGE_VAL;
  }
  while (high - low > 1e-7) {
    const double middle = (low + high) / 2;
    (enough(middle) ? high : low) = middle;
  }
  return std::exp(high);
}

Row row_at(double temperature_K, const Posterior& posterior,
           const std::vector<Quantity>& quantities, const Question& question,
           const StageContext& context) {
  const statistics::Prediction prediction(posterior, temperature_K, most_draws);
  Row row{temperature_K, prediction.defined()};
  for (const Quantity& quantity : quantities) {
    context.poll();
    row.answers.push_back(prediction(quantity));
  }
  double& window_ps = row.answers.back().value;
  if (posterior.chains > 0 && std::isnormal(window_ps)) {
    window_ps =
        predictive_window_ps(*posterior.distribution, prediction, question.probability, window_ps);
  }
  return row;
}

/// A colder crystal lasts longer, whatever the law.
Row bounded_by(const Row& coldest, double temperature_K, const std::vector<Quantity>& quantities) {
  Row row{temperature_K, true, std::vector<Interval>(quantities.size()), coldest.temperature_K};
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    if (quantities[q].name == "melt_probability") {
      row.answers[q].high = coldest.answers[q].high;
    } else if (quantities[q].name == "mean_ps" || quantities[q].name == "required_window_ps") {
      row.answers[q].low = coldest.answers[q].low;
    }
  }
  return row;
}

Table table_of(const Posterior& posterior, const std::vector<Quantity>& quantities,
               const std::vector<Row>& rows) {
  const bool banded = posterior.chains > 0;
  std::vector<std::string> names = {"temperature_K"};
  std::vector<std::string> band_names = {"initial_temperature_K"};
  for (const Quantity& quantity : quantities) {
    names.push_back(quantity.name);
    band_names.insert(band_names.end(), {quantity.name + "_low", quantity.name + "_high"});
  }
  names.insert(names.end(), band_names.begin(), banded ? band_names.end() : band_names.begin());
  Table table("predictions", names);
  const SolidTemperatureMap& map = posterior.solid_temperature;
  for (const Row& row : rows) {
    std::vector<Value> cells = {row.temperature_K};
    std::vector<Value> bands = {(row.temperature_K - map.intercept_K) / map.slope};
    for (const Interval& answer : row.answers) {
      cells.emplace_back(answer.value);
      bands.insert(bands.end(), {answer.low, answer.high});
    }
    cells.insert(cells.end(), bands.begin(), banded ? bands.end() : bands.begin());
    table.add_row(cells);
  }
  return table;
}

/// "T = 6000, 6100 K", cut short if there are many; empty if no row is chosen.
std::string temperatures_where(const std::vector<Row>& rows,
                               const std::function<bool(const Row&)>& chosen) {
  std::vector<double> found_K;
  for (const Row& row : rows) {
    if (chosen(row)) {
      found_K.push_back(row.temperature_K);
    }
  }
  if (found_K.size() > 8) {
    const auto [least, most] = std::ranges::minmax(found_K);
    return fmt::format("{} temperatures from {:g} to {:g} K", found_K.size(), least, most);
  }
  return found_K.empty() ? "" : fmt::format("T = {:g} K", fmt::join(found_K, ", "));
}

std::vector<std::string> warnings_of(const Posterior& posterior, const std::vector<Row>& rows) {
  std::vector<std::string> warnings;
  if (!posterior.estimates.empty()) {
    const double coldest_K = posterior.estimates.front().temperature_K;
    const double hottest_K = posterior.estimates.back().temperature_K;
    const std::string outside = temperatures_where(rows, [&](const Row& row) {
      return row.temperature_K < coldest_K || row.temperature_K > hottest_K;
    });
    if (!outside.empty()) {
      warnings.push_back(fmt::format(
          "The law was fitted to {} from {:g} to {:g} K, and is extrapolated to {}. Its bands "
          "hold there only if its form does.",
          posterior.in_initial_temperature ? "initial temperatures" : "solids", coldest_K,
          hottest_K, outside));
    }
    if (!posterior.converged) {
      warnings.emplace_back("The posterior did not converge, so do not rely on these predictions.");
    }
  }
  const std::string instant = temperatures_where(
      rows, [](const Row& row) { return row.defined && row.answers.back().value < instant_ps; });
  if (!instant.empty()) {
    warnings.push_back(fmt::format(
        "The {} law melts a solid in under {:g} ps at {}, so that lies far outside its range.",
        posterior.law, instant_ps, instant));
  }
  const std::string far =
      temperatures_where(rows, [](const Row& row) { return !std::isnan(row.bounded_at_K); });
  if (!far.empty()) {
    warnings.push_back(fmt::format(
        "At {}, the {} law gives waits of over a second, which its runs cannot vouch for. So "
        "only the bounds from the coldest runs are given.",
        far, posterior.law));
  }
  const std::string empty = temperatures_where(rows, [](const Row& row) { return !row.defined; });
  if (!empty.empty()) {
    warnings.push_back(fmt::format("The {} law has no meaning at {}{}, so nothing is predicted.",
                                   posterior.law, empty,
                                   posterior.chains > 0 ? " for over 5% of the draws" : ""));
  }
  return warnings;
}

std::string finding_of(const Row& row, const Question& question, const Posterior& posterior) {
  const Interval& chance = row.answers[row.answers.size() - 2];
  const Interval percent{100 * chance.value, 100 * chance.low, 100 * chance.high};
  const Interval& window_ps = row.answers.back();
  const char* const subject = posterior.in_initial_temperature ? "run started" : "solid";
  if (!std::isnan(row.bounded_at_K)) {
    return fmt::format(
        "Of a {} at {:g} K, the runs show only that it outlasts one at {:.0f} K: it melts within "
        "{:g} ps with a chance of at most {:.2g}%.",
        subject, row.temperature_K, row.bounded_at_K, question.window_ps, percent.high);
  }
  const std::string needed = posterior.chains > 0 ? window_ps.rounded(window_ps.value)
                                                  : fmt::format("{:.4g}", window_ps.value);
  return fmt::format(
      "A {} at {:g} K melts within {:g} ps with a chance of {}; a {:g}% chance takes {}.", subject,
      row.temperature_K, question.window_ps,
      percent.high - percent.low >= 0.1
          ? fmt::format("{}% ({}% to {}%)", percent.rounded(percent.value),
                        percent.rounded(percent.low), percent.rounded(percent.high))
          : fmt::format("{:.1f}%", percent.value),
      100 * question.probability,
      std::isfinite(window_ps.value) ? "a window of " + needed + " ps" : "longer than any window");
}

Figure figure_of(const std::vector<Quantity>& quantities, const std::vector<Row>& rows,
                 const Posterior& posterior, const std::string& stage) {
  const bool banded = posterior.chains > 0;
  Figure figure{stage + "-planning",
                fmt::format("Planning a campaign ({})", stage),
                banded ? "With 90% intervals from the posterior." : "From the given parameters.",
                {},
                2};
  for (std::size_t q = quantities.size() - 2; q < quantities.size(); ++q) {
    Series series{"", rows.size() >= 8 ? Series::Style::line : Series::Style::points, {}, {}};
    for (const Row& row : rows) {
      statistics::add_point(series, row.temperature_K, row.answers[q]);
    }
    if (!banded) {
      series.low = series.high = {};
    }
    figure.panels.push_back({posterior.in_initial_temperature ? "Initial temperature (K)"
                                                              : "Temperature of the solid (K)",
                             quantities[q].label,
                             {series},
                             "",
                             false,
                             quantities[q].logarithmic});
  }
  return figure;
}

}  // namespace

StageResult forecast(const Posterior& posterior, const Question& question,
                     const StageContext& context) {
  const Distribution& distribution = *posterior.distribution;
  const std::vector<Quantity> quantities = quantities_for(distribution, question);
  std::vector<Row> rows(question.temperatures_K.size());
  numerics::for_each_in_parallel(rows.size(), [&](std::size_t i) {
    const double temperature_K = question.temperatures_K[i];
    rows[i] = row_at(temperature_K, posterior, quantities, question, context);
    if (!posterior.estimates.empty() && rows[i].answers.back().value > longest_wait_ps) {
      if (const double coldest_K = posterior.estimates.front().temperature_K;
          temperature_K < coldest_K) {
        rows[i] = bounded_by(row_at(coldest_K, posterior, quantities, question, context),
                             temperature_K, quantities);
      }
    }
  });

  StageResult result;
  result.summary = Value::Object{{"distribution", distribution.name()},
                                 {"law", posterior.law},
                                 {"window_ps", question.window_ps},
                                 {"target_probability", question.probability},
                                 {"temperatures", rows.size()}};
  result.tables.push_back(table_of(posterior, quantities, rows));
  result.warnings = warnings_of(posterior, rows);
  std::erase_if(rows, [](const Row& row) { return !row.defined; });
  std::ranges::sort(rows, {}, &Row::temperature_K);
  for (const std::size_t i : statistics::spread_indices(rows.size(), 3)) {
    result.findings.push_back(finding_of(rows[i], question, posterior));
  }
  if (rows.size() > 1) {
    result.figures.push_back(figure_of(quantities, rows, posterior, context.setup().name));
  }
  return result;
}

}  // namespace zmelt::predict
