// What a pipeline's "system" describes: a crystal that can be heated and followed in time. The
// built-in plugin is molecular dynamics; another may stand in for it.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "zmelt/plugin.hpp"

namespace zmelt {

inline constexpr double boltzmann_eV_per_K = 8.617333262e-5;

using Vector3 = std::array<double, 3>;

/// The state of a run at one instant.
struct Sample {
  /// 2K / (3 N k_B).
  double temperature_K = 0;
  double potential_energy_eV = 0;
  double total_energy_eV = 0;
  double pressure_GPa = 0;
  /// |ρ_k|²/N², averaged over the starting cell's strongest reciprocal vectors: 1 in the ideal
  /// lattice, and a few times 1/N in a liquid. With sublattices, it is the highest of theirs.
  double order = 0;
  /// The mean square displacement from the start, in squared nearest-neighbour distances.
  double displacement = 0;
};

/// The atoms of one element, in a cell that has several. The last two members are as in Sample,
/// but the order is `missing` if it cannot be judged.
struct SublatticeSample {
  std::string element;
  std::size_t atoms = 0;
  double order = 0;
  double displacement = 0;
};

/// Atoms are in the order of the input.
struct Snapshot {
  Vector3 box_A = {};
  std::string element;
  std::vector<Vector3> positions_A;
  std::vector<Vector3> forces_eV_per_A;
  /// Each atom's element. It is empty if all are `element`.
  std::vector<std::string> elements = {};

  const std::string& element_of(std::size_t atom) const {
    return elements.empty() ? element : elements[atom];
  }
};

/// One run, used by one thread at a time. A run that blows up throws Error with the cause.
class ZMELT_API Simulation {
 public:
  virtual ~Simulation();

  virtual void advance(std::int64_t steps) = 0;
  /// Sampling leaves the trajectory unchanged.
  virtual Sample sample() = 0;
  virtual Snapshot snapshot() = 0;
  /// Bytes from which a simulation started with the same arguments carries on bit for bit. Empty
  /// if there are none: an interrupted run then starts again, and `restore` is never called.
  virtual std::string save() const = 0;
  virtual void restore(std::string_view state) = 0;
  /// The same elements in the same order at each call; none by default. A cell has melted only when
  /// each of them has.
  virtual std::vector<SublatticeSample> sample_sublattices();
};

class CoupledSystem;
class SwitchingSystem;

class ZMELT_API System : public Plugin {
 public:
  static constexpr const char* kind = "system";
  ~System() override;

  virtual std::size_t atoms() const = 0;
  virtual double timestep_ps() const = 0;
  /// The most memory that one Simulation takes.
  virtual double bytes_per_run() const = 0;
  /// A rough initial temperature near which the crystal melts, where a search may start.
  virtual double temperature_scale_K() const = 0;
  /// The trajectory depends on these arguments alone. The system must outlive it.
  virtual std::unique_ptr<Simulation> start(double initial_temperature_K, std::uint64_t seed,
                                            std::uint64_t index) const = 0;
  /// The optional part in coupling.hpp, owned by this system; nullptr if it has none.
  virtual const CoupledSystem* coupling() const;
  /// Whole sentences on what is doubtful in its settings. The user sees them before any work.
  virtual std::vector<std::string> warnings() const;
  /// Called while the pipeline is checked, if a stage will simulate the system's cell as it is.
  /// Throws InputError if the settings leave that cell's size open. By default they do not.
  virtual void require_cell_size() const;
  /// The optional part in switching.hpp, owned by this system; nullptr if it has none.
  virtual const SwitchingSystem* switching() const;
};

}  // namespace zmelt
