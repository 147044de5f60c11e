#include "zmelt/distribution.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "random/random_stream.hpp"
#include "statistics/nan_check.hpp"
#include "verify/checks.hpp"

namespace zmelt::verify {
namespace {

constexpr std::array probabilities = {1e-4, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.9999};

/// The distribution's guesses for short and long, wide and narrow samples. Each is also nudged,
/// since a round value such as 1 hides a missing factor.
std::vector<std::vector<double>> trial_values(const Distribution& distribution) {
  const std::vector<Parameter> parameters = distribution.parameters();
  require(!parameters.empty(), "it has no parameters");
  numerics::RandomStream random(1, 0);
  std::vector<std::vector<double>> trials;
  for (const auto& [shape, scale_ps] : {std::pair{4.0, 0.2}, {2.0, 3.0}, {1.2, 40.0}}) {
    std::vector<double> times_ps(100);
    for (double& time_ps : times_ps) {
      time_ps = scale_ps * random.gamma(shape);
    }
    std::vector<double> values = distribution.guess(times_ps);
    require_within("the guess", parameters, values);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double nudge = 0.1 + 0.2 * random.uniform();
      values[i] =
          parameters[i].from_coordinate(parameters[i].to_coordinate(values[i]) + nudge).value;
    }
    trials.push_back(values);
  }
  return trials;
}

/// From `cdf` alone, whatever `quantile` says.
double time_at(const Distribution& distribution, double probability, ParameterValues values) {
  return distribution.Distribution::quantile(probability, values);
}

void require_full_range(const Distribution& distribution, ParameterValues values) {
  for (const double probability : probabilities) {
    const double reached = distribution.cdf(time_at(distribution, probability, values), values);
    require(std::abs(reached - probability) < 1e-6,
            fmt::format("F never equals {}; it gives {:.7g}", probability, reached));
  }
  // A plain formula may overflow to NaN this far out, which is allowed.
  const double late = distribution.cdf(1e3 * time_at(distribution, 0.9999, values), values);
  require(!(late > 1 + 1e-9), fmt::format("F rises to {:.7g}", late));
}

void require_integral(const Distribution& distribution, ParameterValues values) {
  const auto mass = [&](double y) {
    return std::exp(y + distribution.log_density(std::exp(y), values));
  };
  for (std::size_t i = 1; i < probabilities.size(); ++i) {
    const double from = time_at(distribution, probabilities[i - 1], values);
    const double to = time_at(distribution, probabilities[i], values);
    const double rise = distribution.cdf(to, values) - distribution.cdf(from, values);
    const double integral = integrate(mass, std::log(from), std::log(to));
    require(std::abs(integral - rise) <= 1e-4 * rise,
            fmt::format("from {:.4g} to {:.4g} ps the density integrates to {:.6g}, but F rises by "
                        "{:.6g}",
                        from, to, integral, rise));
  }
}

void require_optional_members(const Distribution& d, ParameterValues values) {
  const auto compare = [](const std::string& what, double found, double expected) {
    require_close(what, found, expected, std::isinf(expected) ? 0 : 1e-4 * std::abs(expected));
  };
  std::vector<double> times_ps;
  for (const double probability : probabilities) {
    const double t = times_ps.emplace_back(time_at(d, probability, values));
    compare(fmt::format("quantile({})", probability), d.quantile(probability, values), t);
    const std::string at = fmt::format("({:.4g})", t);
    compare("log_cdf" + at, d.log_cdf(t, values), std::log(probability));
    compare("log_survival" + at, d.log_survival(t, values), std::log1p(-probability));
    compare("truncated_mean" + at, d.truncated_mean(t, values),
            d.Distribution::truncated_mean(t, values));
    const double mode_ps = d.mode(values);
    require(mode_ps == 0 || d.log_density(mode_ps, values) >= d.log_density(t, values) - 1e-9,
            fmt::format("the density at {:.4g} ps is above that at the mode, {:.4g}", t, mode_ps));
  }
  compare("mean()", d.mean(values), d.Distribution::mean(values));
  require_close("log_density_sum()", d.log_density_sum(d.sufficient_statistics(times_ps), values),
                d.Distribution::log_density_sum(times_ps, values), 1e-6);
}

/// A search starts from round values, and passes through equal and extreme ones.
std::vector<std::vector<double>> search_values(const std::vector<Parameter>& parameters,
                                               ParameterValues usual) {
  std::vector<std::vector<double>> trials = {std::vector(usual.size(), 1.0)};
  for (std::size_t i = 0; i < usual.size(); ++i) {
    const auto change = [&](double value) {
      trials.emplace_back(usual.begin(), usual.end())[i] = value;
    };
    std::ranges::for_each(usual, change);
    change(0);
    change(1);
    for (const double step : {-20, -5, 5, 20}) {
      change(parameters[i].from_coordinate(parameters[i].to_coordinate(usual[i]) + step).value);
    }
  }
  std::erase_if(trials, [&](const std::vector<double>& values) {
    return !std::ranges::equal(parameters, values, &Parameter::contains);
  });
  return trials;
}

void require_sense_in_a_search(const Distribution& d, ParameterValues usual) {
  const statistics::NanCheck checked(d);
  for (const double probability : {0.01, 0.5, 0.99}) {
    const double t = time_at(d, probability, usual);
    for (const std::vector<double>& values : search_values(d.parameters(), usual)) {
      const double density =
          checked.number("log density", values, [&] { return d.log_density(t, values); });
      const double melted =
          checked.number("distribution function", values, [&] { return d.cdf(t, values); });
      const double solid =
          checked.number("log survival", values, [&] { return d.log_survival(t, values); });
      require(
          density != HUGE_VAL && !(std::abs(melted - 0.5) > 0.5 + 1e-6) &&
              !(std::abs(melted + std::exp(solid) - 1) > 1e-5),
          fmt::format(
              "changed to ({:.4g}), at {:.4g} ps ln f is {:.4g}, F is {:.7g} and 1 − F is {:.7g}",
              fmt::join(values, ", "), t, density, melted, std::exp(solid)));
    }
  }
}

}  // namespace

void check_distribution(const Subject& subject, Checklist& list) {
  const auto distribution = subject.make<Distribution>();
  std::vector<std::vector<double>> trials;
  list.check("its guesses lie within the parameters' ranges",
             [&] { trials = trial_values(*distribution); });
  // Each check builds on those before it, so one fault would fail all that follow.
  const auto check = [&](const char* claim, void (*test)(const Distribution&, ParameterValues)) {
    if (list.failures() > 0) {
      list.skip(claim, "it depends on the check that failed");
      return;
    }
    list.check(claim, [&] {
      for (const std::vector<double>& values : trials) {
        try {
          test(*distribution, values);
        } catch (const Error& error) {
          throw Error(fmt::format("for the parameters ({:.4g}), {}", fmt::join(values, ", "),
                                  error.what()));
        }
      }
    });
  };
  check("the distribution function rises from 0 to 1", require_full_range);
  check("the density integrates to the distribution function", require_integral);
  check("its optional members agree with the required ones", require_optional_members);
  check("it holds at the values that a search reaches, such as two equal parameters",
        require_sense_in_a_search);
}

}  // namespace zmelt::verify
