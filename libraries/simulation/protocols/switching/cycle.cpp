#include "switching/cycle.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "atoms/box.hpp"
#include "protocols/record.hpp"
#include "random/random_stream.hpp"
#include "switching/faults.hpp"
#include "switching/reference.hpp"

namespace zmelt::switching {
namespace {

using protocols::Phase;

/// Durations are in thermal times.
///
/// The cost of a precision is proportional to the friction: the dissipation over k_B·T, times the
/// duration of a switch. These are for 500 atoms of copper at 1325 K and switches of 4 thermal
/// times, each to about 10%. Each phase's last row is about what is used.
///
///     phase   reference                        a, b        damping time  friction
///     fcc     springs as stiff as one's cage   0.1, 0.1    0.05          0.31
///                                              0.01, 1     0.05          0.24
///             springs about half as stiff      0.05, 0.15  0.06          0.17
///                                              0.05, 0.15  0.12          0.15
///     liquid  (πσ²)^(3/2) = 0.6·v              1, 0.02     0.2           0.34
///             (πσ²)^(3/2) = 0.8·v              1, 0.1      0.4           0.14
///                                              0.5, 0.3    0.2           0.10
///
/// Liquid silicon has a friction of about 1, and molten rock salt of about 15.
struct Method {
  double damping;
  /// In the reference, before the first switch.
  double settling;
  /// As CycleTask::reference_zone.
  double potential_zone;
};
constexpr Method for_crystal = {0.12, 1, 0.05};
constexpr Method for_liquid = {0.17, 1.5, 0.4};
/// In the potential, between the two switches.
constexpr double rest_duration = 2;
/// The springs' width, in Einstein widths. They are then about as stiff as the geometric mean of
/// the crystal's vibrations, so a switch neither heats nor cools the cell.
constexpr double spring_width = 1.35;
/// λ moves in stairs, since an energy costs more than a step.
constexpr double stairs_in_thermal_time = 24;
constexpr std::size_t parts_of_path = 24;

/// λ against the share of the time, such that dλ/dt is proportional to (λ + a)·(1 − λ + b).
double lambda_at(double time, double a, double b) {
  const double ratio = std::exp(std::lerp(std::log(a / (1 + b)), std::log((1 + a) / b), time));
  return std::clamp((ratio * (1 + b) - a) / (1 + ratio), 0.0, 1.0);
}

/// The crystal's atoms at random points of a simple cubic grid, which the fluid leaves at once.
Snapshot shuffled_grid(Snapshot cell, numerics::RandomStream random) {
  const atoms::Box box = cell.box_A;
  const auto count = static_cast<double>(cell.positions_A.size());
  const double spacing_A = std::cbrt(box.volume_A3() / count);
  Vector3 points = {std::ceil(box.edges_A[0] / spacing_A), std::round(box.edges_A[1] / spacing_A),
                    0};
  points[2] = std::ceil(count / points[0] / points[1]);
  std::vector<Vector3> grid;
  for (int x = 0; x < points[0]; ++x) {
    for (int y = 0; y < points[1]; ++y) {
      for (int z = 0; z < points[2]; ++z) {
        grid.push_back(box.point_at({x / points[0], y / points[1], z / points[2]}));
      }
    }
  }
  // std::shuffle differs between standard libraries.
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    std::swap(grid[atom], grid[atom + random() % (grid.size() - atom)]);
    cell.positions_A[atom] = grid[atom];
  }
  return cell;
}

class Cycle {
 public:
  Cycle(const CycleTask& task, const protocols::Material& material, RunControl& control)
      : task_(task),
        unit_(material.unit),
        control_(control),
        is_crystal_(task.start == Phase::crystal),
        method_(is_crystal_ ? for_crystal : for_liquid),
        sites_(unit_.repeated(task.cell.repeats, task.cell.edges_A)),
        steps_in_thermal_time_(material.thermal_time_ps(task.cell) /
                               material.system->timestep_ps()) {
    const SwitchingSystem& system = *material.system->switching();
    const double temperature_K = task.cell.temperature_K;
    const KnownReference known =
        is_crystal_
            ? einstein_crystal(system, sites_, temperature_K, spring_width * task.einstein_width_A)
            : uhlenbeck_ford_fluid(system, sites_, temperature_K);
    result_.reference_eV = known.helmholtz_eV;
    // A solid solution's one arrangement stands for all.
    result_.reference_eV -=
        is_crystal_ ? boltzmann_eV_per_K * temperature_K * unit_.mixing_entropy : 0;
    numerics::RandomStream random(material.seed, protocols::stream_of(protocols::value_of(task)));
    const std::uint64_t index = random();
    simulation_ = system.start_switching(
        is_crystal_ ? sites_ : shuffled_grid(sites_, random),
        {known.reference, temperature_K, method_.damping * material.thermal_time_ps(task.cell)},
        material.seed, index);
  }

  CycleResult run() {
    const auto stairs =
        static_cast<std::size_t>(std::ceil(task_.duration * stairs_in_thermal_time));
    std::vector<double> lambdas(stairs + 1);
    for (std::size_t stair = 1; stair <= stairs; ++stair) {
      lambdas[stair] = lambda_at(static_cast<double>(stair) / static_cast<double>(stairs),
                                 method_.potential_zone, task_.reference_zone);
    }
    for (std::size_t part = 0; part < parts_of_path; ++part) {
      result_.lambdas.push_back(std::midpoint(lambdas[part * stairs / parts_of_path],
                                              lambdas[(part + 1) * stairs / parts_of_path]));
    }
    const double first_eV = hold(1, method_.settling);
    const double backward_eV =
        follow({lambdas.rbegin(), lambdas.rend()}, first_eV, result_.backward_path_eV);
    std::ranges::reverse(result_.backward_path_eV);

    std::vector<Snapshot> at_rest = {simulation_->snapshot()};
    double rested_eV = 0;
    for (int quarter = 0; quarter < 4; ++quarter) {
      rested_eV = hold(0, rest_duration / 4);
      at_rest.push_back(simulation_->snapshot());
    }
    judge(at_rest.back());
    if (is_crystal_) {
      add_finite_size_term(at_rest);
    } else {
      note(!is_diffusing(unit_, at_rest), Fault::liquid_freezes);
    }
    result_.backward_eV = result_.reference_eV - backward_eV;
    if (result_.fault == Fault::none) {
      result_.forward_eV =
          result_.reference_eV + follow(lambdas, rested_eV, result_.forward_path_eV);
    }
    return result_;
  }

 private:
  /// Returns U − U_ref for one atom.
  double advance(double lambda, double duration) {
    control_.poll();
    // Rounding the total keeps the duration right, however few steps a stair has.
    elapsed_ += duration;
    const auto steps =
        std::max<std::int64_t>(std::llround(elapsed_ * steps_in_thermal_time_ - result_.steps), 1);
    result_.steps += static_cast<double>(steps);
    return simulation_->advance(lambda, steps) / unit_.atoms(task_.cell.repeats);
  }

  double hold(double lambda, double duration) {
    double difference_eV = 0;
    for (int part = 0; part < 8 * duration; ++part) {
      difference_eV = advance(lambda, 1.0 / 8);
    }
    return difference_eV;
  }

  /// Returns ∫(U − U_ref)dλ along these λ, which is minus the work.
  double follow(const std::vector<double>& lambdas, double difference_eV,
                std::vector<double>& path_eV) {
    const std::size_t stairs = lambdas.size() - 1;
    double integral_eV = 0;
    for (std::size_t part = 0; part < parts_of_path; ++part) {
      const std::size_t first = part * stairs / parts_of_path;
      const std::size_t last = (part + 1) * stairs / parts_of_path;
      double part_eV = 0;
      for (std::size_t stair = first + 1; stair <= last; ++stair) {
        part_eV += (lambdas[stair] - lambdas[stair - 1]) * difference_eV;
        difference_eV = advance(lambdas[stair], 1 / stairs_in_thermal_time);
      }
      path_eV.push_back(part_eV / (lambdas[last] - lambdas[first]));
      integral_eV += part_eV;
      if (part % 6 == 0) {
        judge(simulation_->snapshot());
      }
    }
    return integral_eV;
  }

  void note(bool happened, Fault fault) {
    result_.fault = happened && result_.fault == Fault::none ? fault : result_.fault;
  }

  void judge(const Snapshot& now) {
    if (is_crystal_) {
      note(!protocols::measure_order(unit_, task_.cell.repeats, sites_, now).is_kept,
           Fault::crystal_changes);
      note(has_hopped(sites_, now), Fault::atoms_hop);
    } else {
      note(has_void(now), Fault::liquid_tears);
    }
  }

  void add_finite_size_term(std::span<const Snapshot> at_rest) {
    const auto count = static_cast<double>(sites_.positions_A.size());
    double mean_A2 = 0;
    for (const Snapshot& now : at_rest) {
      const std::vector<double> squares_A2 = squared_displacements_A2(sites_, now);
      mean_A2 += std::reduce(squares_A2.begin(), squares_A2.end()) /
                 (3 * count * static_cast<double>(at_rest.size()));
    }
    result_.reference_eV +=
        boltzmann_eV_per_K * task_.cell.temperature_K *
        finite_size_term(spring_width * task_.einstein_width_A, std::sqrt(mean_A2), count);
  }

  const CycleTask& task_;
  const protocols::UnitCell& unit_;
  RunControl& control_;
  bool is_crystal_;
  Method method_;
  Snapshot sites_;
  double steps_in_thermal_time_;
  std::unique_ptr<SwitchingSimulation> simulation_;
  double elapsed_ = 0;
  CycleResult result_;
};

}  // namespace

// A weight 1 − λ that is worth k_B·T orders the atoms. In a molten salt, that takes only a few
// percent of the Coulomb energy, and is slow, since the ions must diffuse.
double CycleResult::fitting_reference_zone(double temperature_K) const {
  const double rise_eV = backward_path_eV.back() - backward_path_eV[backward_path_eV.size() / 2];
  const double zone = 0.4 * boltzmann_eV_per_K * temperature_K / std::abs(rise_eV);
  return std::min(std::exp2(std::round(std::log2(zone))), usual_reference_zone);
}

double CycleTask::expected_duration() const {
  return (start == Phase::crystal ? for_crystal : for_liquid).settling + rest_duration +
         2 * duration;
}

CycleResult CycleTask::run(const protocols::Material& material, RunControl& control) const {
  return Cycle(*this, material, control).run();
}

}  // namespace zmelt::switching
