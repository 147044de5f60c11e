// The tables, figures and files of a melting curve.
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

/// The last replica that kept its atoms; nullptr if there is none.
const two_phase::Result* last_cell(const Point& point);
/// With each atom's order, and 1 if it belongs to the crystal.
std::string extended_xyz(const two_phase::Result& cell, std::span<const std::string> elements,
                         double pressure_GPa);

}  // namespace zmelt::coexistence
