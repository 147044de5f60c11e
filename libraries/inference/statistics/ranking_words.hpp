// The cells of a table that ranks models.
#pragma once

#include <string>

namespace zmelt::statistics {

/// The best model's criterion in full, and any other's as its excess: "+233.1".
std::string criterion_in_words(double criterion, double best, bool is_best);
/// Of a goodness-of-fit test, at the 1% level: "passes (p = 0.15)".
std::string verdict_in_words(double p_value);

}  // namespace zmelt::statistics
