#include "confirmation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "findings.hpp"

namespace zmelt::coexistence {
namespace {

/// A bound can disagree too.
bool disagrees(const Point& point) {
  const Interval& found_K = point.melting_temperature_K;
  return found_K.low > point.expected_K.high || found_K.high < point.expected_K.low;
}

bool has_estimate(const Point& point) { return std::isfinite(point.melting_temperature_K.value); }
bool is_expected(const Point& point) { return std::isfinite(point.expected_K.value); }

std::string both_in_words(const Point& point) {
  const Interval& found_K = point.melting_temperature_K;
  const std::string subject =
      (point.crystal.formula.empty() ? "the " : "") + point.crystal.in_words();
  if (!is_expected(point)) {
    return fmt::format("{} melts at T_m = {} by coexistence, and free energies give no value",
                       subject, found_K.in_words("K"));
  }
  const std::string opening =
      fmt::format("{} melts at T_m = {} by free energies", subject, point.expected_K.in_words("K"));
  if (has_estimate(point)) {
    return fmt::format("{}, and at {} by coexistence", opening, found_K.in_words("K"));
  }
  if (disagrees(point)) {
    return fmt::format("{}, but coexistence gives {}", opening, melting_in_words(found_K));
  }
  // The remedy is in the warning.
  const std::string cause = point.failure.substr(0, point.failure.find_first_of(":;"));
  if (!cause.empty() && !point.only_stopped) {
    return fmt::format(
        "coexistence finds that {}. That casts doubt on the value by free energies, "
        "T_m = {} for {}",
        cause, point.expected_K.in_words("K"), subject);
  }
  return fmt::format("{}. That value stands, though coexistence has not confirmed it{}", opening,
                     cause.empty() ? "" : ", since " + cause);
}

}  // namespace

void confirm_expected(std::span<const Point> points, StageResult& result) {
  if (std::ranges::none_of(points, is_expected)) {
    return;
  }
  constexpr std::size_t most_named = 3;
  std::vector<const Point*> checked;
  std::vector<double> disagreeing_GPa;
  bool all_were_compared = true;
  for (const Point& point : points) {
    if (is_expected(point) || has_estimate(point)) {
      checked.push_back(&point);
    }
    if (disagrees(point)) {
      disagreeing_GPa.push_back(point.pressure_GPa);
    }
    all_were_compared = all_were_compared && is_expected(point) && has_estimate(point);
  }
  std::vector<std::string> sentences;
  if (!disagreeing_GPa.empty()) {
    sentences.push_back(
        fmt::format("Free energies and coexistence disagree beyond their intervals, at {:g} GPa.",
                    fmt::join(disagreeing_GPa, ", ")));
    result.warnings.insert(
        result.warnings.begin(),
        sentences[0] +
            " Chance does that to one pressure in fifty. Otherwise, raise \"atoms\" in both "
            "stages, and see which of them moves.");
  }
  if (checked.size() > most_named) {
    checked = {checked.front(), checked.back()};
  }
  for (const Point* point : checked) {
    sentences.push_back(sentence_at(*point, both_in_words(*point)));
  }
  result.summary["agrees_with_input"] =
      all_were_compared || !disagreeing_GPa.empty() ? Value(disagreeing_GPa.empty()) : Value();
  result.answer = {MeltingPoint::question, 50, fmt::to_string(fmt::join(sentences, " ")),
                   "The intervals cover statistics, and not the cells' size, the potential's own "
                   "error, or crystals that were not tried.",
                   result.answer.figure};
}

}  // namespace zmelt::coexistence
