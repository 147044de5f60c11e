#include "statistics/ranking_words.hpp"

#include <fmt/format.h>

#include <cmath>

#include "statistics/goodness_of_fit.hpp"

namespace zmelt::statistics {

std::string criterion_in_words(double criterion, double best, bool is_best) {
  return std::isnan(criterion) ? "none"
         : is_best             ? fmt::format("{:.1f}", criterion)
                               : fmt::format("{:+.1f}", criterion - best);
}

std::string verdict_in_words(double p_value) {
  return std::isnan(p_value) ? "not tested"
                             : fmt::format("{} ({})", p_value < significance ? "fails" : "passes",
                                           p_in_words(p_value));
}

}  // namespace zmelt::statistics
