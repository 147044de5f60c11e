// How well a fit gives cells that it has not seen, and whether it can serve.
#pragma once

#include "rounds.hpp"

namespace zmelt::fit_eam {

/// Adds the residuals to the result. Returns why the fit cannot serve; empty if it can.
std::string describe_residuals(const Plan& plan, const fitted_eam::Eam& eam,
                               std::span<const TestCells> tests, StageResult& result);

}  // namespace zmelt::fit_eam
