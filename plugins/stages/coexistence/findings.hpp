// What the stage says of its points: the summary, the sentences, and the cells that it keeps.
#pragma once

#include <span>

#include "point.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::coexistence {

/// "At 5 GPa, " and the text, as a whole sentence.
std::string sentence_at(const Point& point, const std::string& text);

/// Empty if there is no estimate and no bound.
std::string melting_in_words(const Interval& melting_K);

/// There is at least one point.
void describe_points(std::span<const Point> points, StageResult& result);

/// Adds the Z-method's bias. `atoms` is the number in its runs, or `missing` if zmelt did not
/// simulate them.
void compare_z_method(const MeltingPoint& z_method, double atoms, const Point& point,
                      StageResult& result);

}  // namespace zmelt::coexistence
