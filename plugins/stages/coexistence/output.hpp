// The tables and figures of a melting curve.
#pragma once

#include <optional>
#include <span>

#include "point.hpp"
#include "zmelt/melting_point.hpp"

namespace zmelt::coexistence {

Table curve_table(std::span<const Point> points);
Table replicas_table(std::span<const Point> points);

/// `z_method` is drawn beside the curve.
std::vector<Figure> figures_of(std::span<const Point> points,
                               const std::optional<MeltingPoint>& z_method);

}  // namespace zmelt::coexistence
