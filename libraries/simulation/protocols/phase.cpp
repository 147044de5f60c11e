#include "protocols/phase.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"
#include "order/local_order.hpp"
#include "quantiles/quantiles.hpp"

namespace zmelt::protocols {
namespace {

double mean(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

/// At each of the sublattice's Bragg vectors, for the whole cell.
std::vector<double> intensities(const order::Sublattice& sublattice, const Snapshot& cell,
                                const Repeats& repeats) {
  Vector3 edges_A = {};
  std::ranges::transform(cell.box_A, repeats, edges_A.begin(), std::divides());
  return order::intensities(sublattice.atoms_in(cell), waves_per_A(sublattice, edges_A));
}

const order::Sublattice& planned_sublattice(const CellRun& run) {
  return run.unit().sublattices.at(static_cast<std::size_t>(run.plan().sublattice));
}

double sublattice_spacing_A(const CellRun& run) {
  return run.spacing_A() / std::cbrt(planned_sublattice(run).share());
}

/// Scaled back to the box that the run started with.
std::vector<Vector3> positions_in(CellRun& run) {
  return run.measure([&](Snapshot now) {
    for (Vector3& point : now.positions_A) {
      point = atoms::Box(run.ideal().box_A).point_at(atoms::Box(now.box_A).fractions_of(point));
    }
    return now.positions_A;
  });
}

}  // namespace

CrystalOrder measure_order(const UnitCell& unit, const Repeats& repeats, const Snapshot& ideal,
                           const Snapshot& now) {
  CrystalOrder found;
  double strongest = -1;
  int place = 0;
  for (const order::Sublattice& sublattice : unit.sublattices) {
    const std::vector<double> perfect = intensities(sublattice, ideal, repeats);
    const std::vector<double> warm = intensities(sublattice, now, repeats);
    const bool is_kept = std::ranges::equal(
        warm, perfect, [](double kept, double first) { return kept > least_kept_order * first; });
    if (const double strength = (is_kept ? 1 : 0) + mean(warm) * sublattice.share();
        strength > strongest) {
      strongest = strength;
      found = {is_kept, place, mean(warm), mean(warm) / mean(perfect)};
    }
    ++place;
  }
  return found;
}

CrystalOrder measure_order(CellRun& run) {
  return run.measure([&](const Snapshot& now) {
    return measure_order(run.unit(), run.plan().repeats, run.ideal(), now);
  });
}

double ideal_order(const CellRun& run) {
  return mean(intensities(planned_sublattice(run), run.ideal(), run.plan().repeats));
}

std::vector<double> order_along_z(CellRun& run) {
  const order::Sublattice& sublattice = planned_sublattice(run);
  return run.measure([&](const Snapshot& now) {
    return order::order_along_z(sublattice.atoms_in(now),
                                waves_per_A(sublattice, run.plan().edges_A),
                                sublattice_spacing_A(run));
  });
}

std::vector<double> order_of_atoms(const CellRun& run, const Snapshot& cell) {
  const order::Sublattice& sublattice = planned_sublattice(run);
  return order::order_of_atoms(cell, sublattice, waves_per_A(sublattice, run.plan().edges_A),
                               sublattice_spacing_A(run));
}

double least_median_shift(const UnitCell& unit, const Vector3& box_A,
                          std::span<const Vector3> before_A, std::span<const Vector3> after_A) {
  double least_A2 = HUGE_VAL;
  for (const order::Sublattice& sublattice : unit.sublattices) {
    std::vector<double> squares_A2;
    for (std::size_t atom = 0; atom < after_A.size(); ++atom) {
      if (const Vector3 step_A = atoms::difference(after_A[atom], before_A[atom]);
          sublattice.has(atom)) {
        squares_A2.push_back(atoms::dot(step_A, step_A));
      }
    }
    least_A2 = std::min(least_A2, numerics::high_median(std::move(squares_A2)));
  }
  return least_A2 /
         std::pow(atoms::Box(box_A).volume_A3() / static_cast<double>(after_A.size()), 2.0 / 3);
}

FlowTest::FlowTest(CellRun& run) : run_(run), first_A_(positions_in(run)) {}

std::vector<int> FlowTest::flowing_sublattices(double share) const {
  const std::vector<Vector3> now_A = positions_in(run_);
  const double far_A = 0.7 * run_.spacing_A();
  std::vector<int> flowing;
  int place = 0;
  for (const order::Sublattice& sublattice : run_.unit().sublattices) {
    double moved = 0;
    for (std::size_t atom = 0; atom < now_A.size(); ++atom) {
      const Vector3 step_A = atoms::difference(now_A[atom], first_A_[atom]);
      moved += sublattice.has(atom) && atoms::dot(step_A, step_A) > far_A * far_A ? 1 : 0;
    }
    if (moved > 0.4 * share * sublattice.share() * static_cast<double>(now_A.size())) {
      flowing.push_back(place);
    }
    ++place;
  }
  return flowing;
}

double FlowTest::least_median_shift() const {
  return protocols::least_median_shift(run_.unit(), run_.ideal().box_A, first_A_,
                                       positions_in(run_));
}

bool FlowTest::all_flow(double share) const {
  return flowing_sublattices(share).size() == run_.unit().sublattices.size();
}

}  // namespace zmelt::protocols
