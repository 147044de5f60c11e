// What the stage says when it checks melting points that free energies gave.
#pragma once

#include <span>

#include "point.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::coexistence {

/// If any point has an expected T_m, this compares the two, and makes the answer give both.
void confirm_expected(std::span<const Point> points, StageResult& result);

}  // namespace zmelt::coexistence
