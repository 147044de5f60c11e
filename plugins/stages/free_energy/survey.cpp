#include "survey.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace zmelt::free_energy {
namespace {

using switching::CycleResult;

/// A fit is trusted for this many levels beyond its data.
constexpr int extrapolation = 3;
constexpr double correction_atoms = 250;
/// However well a fitted EAM does at one state, its stiffness may be off by this share.
constexpr double least_mismatch = 0.05;

double thermal_eV(const StatePoint& point) { return boltzmann_eV_per_K * point.cell.temperature_K; }

bool is_slow(const StatePoint& point, const Cycles& cycles) {
  return cycles.mean_eV(&CycleResult::dissipation_eV) < most_slow_dissipation * thermal_eV(point);
}

/// In k_B·T. A few long cycles say little of their own, and short ones may hide a slow relaxation.
double dissipation_of(const StatePoint& point, double duration) {
  return std::max(
      point.cycles.at(duration).mean_eV(&CycleResult::dissipation_eV) / thermal_eV(point),
      point.friction() / duration);
}

/// visit(point, duration, cycles) for all that count.
void for_each_group(const PhaseData& phase, const auto& visit) {
  for (const auto& [pressure_GPa, isobar] : phase.isobars) {
    for (const auto& [level, point] : isobar.points) {
      for (const auto& [duration, cycles] : point.cycles) {
        if (!point.is_spoiled && !cycles.sound.empty()) {
          visit(point, duration, cycles);
        }
      }
    }
  }
}

}  // namespace

double Cycles::mean_eV(double (CycleResult::*quantity)() const) const {
  return std::transform_reduce(sound.begin(), sound.end(), 0.0, std::plus(),
                               std::mem_fn(quantity)) /
         static_cast<double>(sound.size());
}

bool StatePoint::has_gibbs_energy() const {
  return !is_spoiled &&
         std::ranges::any_of(cycles, [](const auto& each) { return !each.second.sound.empty(); });
}

// Each cycle is weighted by 1/duration, since that is how the variance of its friction goes.
// Those far from equilibrium count only until there are longer ones.
double StatePoint::friction() const {
  double dissipations_eV = 0;
  double rates = 0;
  bool was_hasty = false;
  for (const auto& [duration, group] : cycles) {
    if (group.sound.empty()) {
      continue;
    }
    if (std::exchange(was_hasty, !is_slow(*this, group))) {
      dissipations_eV = rates = 0;
    }
    const auto count = static_cast<double>(group.sound.size());
    dissipations_eV += count * group.mean_eV(&CycleResult::dissipation_eV);
    rates += count / duration;
  }
  // No real potential comes nearer than this to a reference, though noise may suggest it.
  return std::max(dissipations_eV / rates / thermal_eV(*this), 0.03);
}

bool StatePoint::has_slow_cycle() const {
  return !is_spoiled &&
         std::ranges::any_of(cycles, [&](const auto& each) { return is_slow(*this, each.second); });
}

std::vector<int> Isobar::lasting_levels() const {
  std::vector<int> levels;
  for (const auto& [level, point] : points) {
    if (point.lasts()) {
      levels.push_back(level);
    }
  }
  return levels;
}

// A scatter that is within one of its own standard errors of the theorem's counts as chance.
double PhaseData::excess_variance() const {
  double squares = 0;
  double freedom = 0;
  for_each_group(*this, [&](const StatePoint& point, double duration, const Cycles& cycles) {
    const double mean_eV = cycles.mean_eV(&CycleResult::helmholtz_eV);
    const double variance = variance_of_cycle(dissipation_of(point, duration), atoms());
    for (const CycleResult& cycle : cycles.sound) {
      squares += std::pow((cycle.helmholtz_eV() - mean_eV) / thermal_eV(point), 2) / variance;
    }
    freedom += static_cast<double>(cycles.sound.size()) - 1;
  });
  return squares > freedom + std::sqrt(2 * freedom) && freedom > 0 ? (squares + 2) / (freedom + 2)
                                                                   : 1;
}

void PhaseData::forget_unfinished_points() {
  for (auto& [pressure_GPa, isobar] : isobars) {
    std::erase_if(isobar.points, [](const auto& each) { return !each.second.has_result(); });
  }
}

void PhaseData::fit_surfaces() {
  std::vector<helmholtz::State> states;
  for (const auto& [pressure_GPa, isobar] : isobars) {
    for (const auto& [level, point] : isobar.points) {
      // A short run's modulus has a bias, which repeats would not average away.
      for (const switching::StateResult& run : point.runs) {
        states.push_back({run.temperature_K, run.volume_A3, run.pressure_GPa, run.energy_eV,
                          &run == point.runs.data() ? run.bulk_modulus_GPa : missing,
                          run.errors_eV2});
      }
    }
  }
  const double excess = excess_variance();
  has_gibbs_energy = false;
  std::vector<helmholtz::Energy> energies;
  for_each_group(*this, [&](const StatePoint& point, double duration, const Cycles& cycles) {
    const double dissipation = dissipation_of(point, duration);
    const double variance =
        excess * variance_of_cycle(dissipation, atoms()) / static_cast<double>(cycles.sound.size());
    energies.push_back(
        {point.cell.temperature_K, point.runs[0].volume_A3,
         cycles.mean_eV(&CycleResult::helmholtz_eV),
         thermal_eV(point) * std::hypot(std::sqrt(variance), rest_of_bias(dissipation)),
         thermal_eV(point) * bias_scale(dissipation)});
    has_gibbs_energy = has_gibbs_energy || point.has_slow_cycle();
  });
  if (states.empty()) {
    return;
  }
  surface = uncorrected.emplace(std::move(states), energies);

  std::vector<helmholtz::Difference> differences;
  double mismatch = least_mismatch;
  for_each_correction([&](const StatePoint& point, const Fluctuations& own) {
    std::ranges::transform(point.corrections.estimates(own), std::back_inserter(differences),
                           &Corrections::Estimate::difference);
    mismatch = std::max(mismatch, std::sqrt(own.variance_term_eV / own.thermal_eV()));
  });
  is_corrected = !differences.empty();
  if (is_corrected) {
    surface = uncorrected->plus(differences, mismatch);
  }
}

// For one atom-step of the costly potential, a small cell tells most.
protocols::Repeats PhaseData::correction_repeats() const {
  return material.unit.repeats_for(std::min(atoms(), correction_atoms), 1);
}

Fluctuations PhaseData::fluctuations_at(const StatePoint& point) const {
  const double at_K = point.cell.temperature_K;
  const double volume_A3 = point.runs[0].volume_A3;
  return point.corrections.fluctuations(
      at_K, volume_A3, material.unit.atoms(correction_repeats()),
      is_crystal() ? uncorrected.value().bulk_modulus_GPa(at_K, volume_A3) : 0);
}

Range Range::within(const Range& other) const {
  return is_empty() || other.is_empty()
             ? Range()
             : Range{std::max(low_K, other.low_K), std::min(high_K, other.high_K)};
}

bool Survey::has_fit() const { return std::ranges::any_of(phases, &PhaseData::is_fitted); }

Work Survey::work() const {
  return std::transform_reduce(rounds.begin(), rounds.end(), Work(), std::plus(),
                               std::mem_fn(&Round::work));
}

double Survey::nearest_isobar_GPa(double pressure_GPa) const {
  return std::ranges::min_element(
             guesses_K, {}, [&](const auto& each) { return std::abs(each.first - pressure_GPa); })
      ->first;
}

Range Survey::range_of(std::size_t phase, double pressure_GPa) const {
  const PhaseData& data = phases[phase];
  if (!data.has_gibbs_energy || (data.is_fitted() && !data.is_corrected && !takes_fit_as_it_is)) {
    return {};
  }
  const double isobar_GPa = nearest_isobar_GPa(pressure_GPa);
  const Isobar& isobar = data.isobars.at(isobar_GPa);
  const std::vector<int> levels = isobar.lasting_levels();
  if (levels.empty()) {
    return {};
  }
  int low = levels.front() - extrapolation;
  int high = levels.back() + extrapolation;
  // A liquid that is too viscous to simulate still has its G.
  if (const auto first = isobar.points.find(levels.front());
      data.is_crystal() && first != isobar.points.begin()) {
    low = std::max(low, std::prev(first)->first);
  }
  if (const auto next = isobar.points.upper_bound(levels.back()); next != isobar.points.end()) {
    high = std::min(high, next->first);
  }
  // Between two isobars, the range follows the melting curve.
  double factor = 1;
  if (const auto above = guesses_K.upper_bound(pressure_GPa);
      above != guesses_K.begin() && above != guesses_K.end()) {
    const auto below = std::prev(above);
    factor = std::lerp(below->second, above->second,
                       (pressure_GPa - below->first) / (above->first - below->first)) /
             guesses_K.at(isobar_GPa);
  }
  factor = std::isnan(factor) ? 1 : factor;
  return {factor * temperature_of(low), factor * temperature_of(high)};
}

}  // namespace zmelt::free_energy
