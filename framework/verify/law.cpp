#include "zmelt/law.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "statistics/fit.hpp"
#include "verify/checks.hpp"

namespace zmelt::verify {
namespace {

/// The gamma if the law takes it, or else the first that it does.
std::shared_ptr<Distribution> suitable_distribution(const Subject& subject, const Law& law) {
  std::vector<std::string> names = subject.distributions;
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return name == "gamma"; });
  for (const std::string& name : names) {
    try {
      auto each = std::static_pointer_cast<Distribution>(subject.create(Distribution::kind, name));
      if (!law.objection(*each)) {
        return each;
      }
    } catch (const InputError&) {
      // It needs settings, and the next may not.
    }
  }
  throw Error("it objects to all of them; name the folder of its own with --plugin-path");
}

std::vector<Estimate> sample_estimates(const Distribution& distribution) {
  std::vector<Estimate> estimates;
  for (const statistics::RunGroup& group : statistics::group_by_temperature(sample_campaign())) {
    const auto fit = fit_distribution(distribution, group, statistics::Likelihood::censored);
    estimates.push_back({group.initial_temperature_K / 2, group.runs, group.melts(),
                         group.exposure_ps(),
                         fit && !fit->at_bound ? fit->values : std::vector<double>()});
  }
  return estimates;
}

/// By Gaussian elimination.
double log_absolute_determinant(std::vector<std::vector<double>> rows) {
  double sum = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const auto rest = std::span(rows).subspan(k);
    std::swap(rest[0], *std::ranges::max_element(
                           rest, {}, [k](const auto& row) { return std::abs(row[k]); }));
    sum += std::log(std::abs(rows[k][k]));
    for (std::vector<double>& row : rest.subspan(1)) {
      const double factor = row[k] / rows[k][k];
      for (std::size_t j = k; j < row.size(); ++j) {
        row[j] -= factor * rows[k][j];
      }
    }
  }
  return sum;
}

/// The stated ln |det J| less the one from central differences.
double jacobian_error(const Coordinates& coordinates, const std::vector<double>& place) {
  constexpr double step = 1e-5;
  std::vector<double> behind(place.size());
  std::vector<std::vector<double>> rows(place.size(), behind);
  for (std::size_t i = 0; i < place.size(); ++i) {
    std::vector<double> moved = place;
    moved[i] = place[i] + step;
    coordinates.to_values(moved, rows[i]);
    moved[i] = place[i] - step;
    coordinates.to_values(moved, behind);
    std::ranges::transform(rows[i], behind, rows[i].begin(),
                           [](double a, double b) { return (a - b) / (2 * step); });
  }
  return coordinates.to_values(place, behind) - log_absolute_determinant(rows);
}

void require_change_of_variables(const Curves& curves) {
  const std::vector<Parameter> bounded = curves.bounded_parameters();
  const std::vector<double> start = curves.start();
  const std::unique_ptr<Coordinates> coordinates = curves.coordinates(bounded);
  std::vector<double> place = coordinates->from_values(start);
  require(place.size() == start.size(), "there must be one coordinate for each parameter");
  std::vector<double> back(start.size());
  coordinates->to_values(place, back);
  for (std::size_t i = 0; i < start.size(); ++i) {
    require_close(bounded[i].name + ", after a round trip,", back[i], start[i],
                  1e-7 * std::abs(start[i]) + 1e-10);
  }
  for (int point = 0; point < 2; ++point) {
    require_close("the error in ln |det J|", jacobian_error(*coordinates, place), 0, 1e-3);
    std::ranges::for_each(place, [](double& coordinate) { coordinate += 0.02; });
  }
}

void require_curves(const Curves& curves, const Distribution& distribution,
                    std::span<const Estimate> estimates) {
  const std::vector<double> start = curves.start();
  std::vector<double> one(distribution.parameters().size());
  std::vector<double> all(one.size() * estimates.size());
  require(std::isfinite(curves.log_prior(start)), "the log prior is not finite");
  require(curves.evaluate_all(estimates, start, all), "the law has no meaning there");
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    const std::string at = fmt::format("the curve at {:g} K", estimates[i].temperature_K);
    require(curves.evaluate(estimates[i].temperature_K, start, one), at + " has no meaning");
    require_within(at, distribution.parameters(), one);
    for (std::size_t j = 0; j < one.size(); ++j) {
      require_close(at + " from evaluate_all()", all[i * one.size() + j], one[j],
                    1e-9 * std::abs(one[j]));
    }
  }
}

}  // namespace

void check_law(const Subject& subject, Checklist& list) {
  const auto law = subject.make<Law>();
  std::shared_ptr<Distribution> distribution;
  std::vector<Estimate> estimates;
  std::unique_ptr<Curves> curves;
  list.check("with a distribution that it accepts, it starts within its bounds", [&] {
    distribution = suitable_distribution(subject, *law);
    estimates = sample_estimates(*distribution);
    curves = law->curves(*distribution, estimates);
    require_within("the start", law->parameters(*distribution), curves->start());
    require_within("the start", curves->bounded_parameters(), curves->start());
  });
  if (list.failures() == 0) {
    list.check("its start gives a distribution at every temperature",
               [&] { require_curves(*curves, *distribution, estimates); });
    list.check("its coordinates invert, with the stated Jacobian",
               [&] { require_change_of_variables(*curves); });
  }
}

}  // namespace zmelt::verify
