// The checks of each kind, and what they share.
#pragma once

#include <span>

#include "verify/contracts.hpp"
#include "zmelt/parameter.hpp"
#include "zmelt/potential.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::verify {

void check_potential(const Subject& subject, Checklist& list);
/// The part of that for a potential that makes site evaluators.
void check_many_body(const Potential& potential, Checklist& list);
void check_integrator(const Subject& subject, Checklist& list);
void check_system(const Subject& subject, Checklist& list);
void check_detector(const Subject& subject, Checklist& list);
void check_distribution(const Subject& subject, Checklist& list);
void check_law(const Subject& subject, Checklist& list);
void check_sampler(const Subject& subject, Checklist& list);
void check_stage(const Subject& subject, Checklist& list);

/// NaN is close to nothing.
void require_close(const std::string& what, double found, double expected, double allowed);
void require_within(const std::string& what, const std::vector<Parameter>& parameters,
                    ParameterValues values);

/// The midpoint rule on a fine grid, which the knots of a table do not upset.
double integrate(const std::function<double(double)>& function, double from, double to);

/// A campaign like that of dense argon, with gamma-distributed waiting times. It never changes.
std::vector<Run> sample_campaign();

}  // namespace zmelt::verify
