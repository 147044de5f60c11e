// LAMMPS can scale a pair style, but not long-range forces. So `fix addforce` scales the whole
// force, and the reference is added to that.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "dynamics.hpp"
#include "random/random_stream.hpp"

namespace zmelt::lammps {
namespace {

/// The fluid is a further pair style, so its forces are scaled too. It gets the weight λ/(1 − λ),
/// and for that to be finite, 1 − λ stays above this.
constexpr double least_weight = 1e-7;

/// The commands that make the force field the first part of `hybrid/scaled`, with the fluid last.
std::string with_fluid(const ForceField& field, const Reference& fluid) {
  std::string commands = "variable fluid equal v_lambda/(1-v_lambda)\n";
  std::string style;
  for (Command command : field.commands) {
    std::vector<std::string>& words = command.words;
    if (words[0] == "pair_style") {
      style = words[1];
      if (style.starts_with("hybrid")) {
        throw Error(
            "the free energy of a liquid needs a \"pair_style\" that is not hybrid; use the stage "
            "\"coexistence\"");
      }
      words.insert(words.begin() + 1, {"hybrid/scaled", "1"});
      words.insert(words.end(), {"v_fluid", "ufm", fmt::format("{}", fluid.fluid_cutoff_A())});
    } else if (words[0] == "pair_coeff") {
      words.insert(words.begin() + 3, style);
    }
    commands += command.text();
  }
  return commands + fmt::format("pair_coeff * * ufm {} {}\n{}pair_modify pair ufm shift no\n",
                                fluid.fluid_energy_eV, fluid.fluid_length_A, field.shift_command());
}

class SwitchingDynamics final : public SwitchingSimulation {
 public:
  SwitchingDynamics(const Model& model, const Snapshot& cell, const SwitchingConditions& conditions,
                    std::uint64_t seed, std::uint64_t index)
      : instance_(model, cell, definitions(model), keywords) {
    if (conditions.reference.spring_eV_per_A2 > 0) {
      add_springs(conditions.reference.spring_eV_per_A2);
    } else {
      add_fluid(model.force_field, conditions.reference);
    }
    // LAMMPS's generator takes seeds from 1 to 900,000,000.
    instance_.execute(fmt::format(
        "fix mix all addforce v_fx v_fy v_fz\nfix thermostat all langevin {0} {0} {1} {2}\n",
        conditions.temperature_K, conditions.damping_ps,
        1 + numerics::RandomStream(seed, index)() % 900000000));
  }

  double advance(double lambda, std::int64_t steps) override {
    instance_.execute(
        fmt::format("variable lambda equal {}\n", std::min(lambda, 1 - least_weight)));
    if (!std::exchange(is_set_up_, true)) {
      instance_.set_up();
    }
    instance_.advance(steps);
    return instance_.quantities()[difference];
  }

  Snapshot snapshot() override { return instance_.snapshot(); }

 private:
  enum Quantity { potential, difference };
  static constexpr std::array keywords = {"pe", "v_difference"};

  static std::string definitions(const Model& model) {
    return fmt::format("{}fix move all nve\nvariable lambda equal 0\nvariable difference equal 0\n",
                       model.force_field.shift_command());
  }

  void add_springs(double spring_eV_per_A2) {
    std::string commands =
        "compute u all displace/atom\ncompute mean all reduce ave c_u[1] c_u[2] c_u[3]\n"
        "compute squares all reduce sumsq c_u[1] c_u[2] c_u[3]\n";
    for (std::size_t axis = 0; axis < 3; ++axis) {
      // Recent versions refuse a global vector's element in a formula for each atom.
      commands += fmt::format(
          "variable mean_{0} equal c_mean[{2}]\n"
          "variable f{0} atom -v_lambda*(f{0}+{1}*(c_u[{2}]-v_mean_{0}))\n",
          "xyz"[axis], spring_eV_per_A2, axis + 1);
    }
    instance_.execute(commands +
                      fmt::format("variable difference equal pe-{}*(c_squares[1]+c_squares[2]+"
                                  "c_squares[3]-atoms*(c_mean[1]^2+c_mean[2]^2+c_mean[3]^2))\n",
                                  spring_eV_per_A2 / 2));
  }

  void add_fluid(const ForceField& field, const Reference& fluid) {
    instance_.set_up();
    const double plain_eV = instance_.quantities()[potential];
    instance_.execute(with_fluid(field, fluid) +
                      "compute fluid all pair ufm\n"
                      "variable difference equal pe-(v_fluid+1)*c_fluid\n"
                      "variable fx atom -v_lambda*fx\nvariable fy atom -v_lambda*fy\n"
                      "variable fz atom -v_lambda*fz\n");
    instance_.set_up();
    if (std::abs(instance_.quantities()[potential] - plain_eV) > 1e-6 * (1 + std::abs(plain_eV))) {
      throw Error(
          "LAMMPS gives the potential another energy as a part of \"hybrid/scaled\", which the "
          "free energy of a liquid needs. Mixing rules are lost there, so give every pair of types "
          "its own \"pair_coeff\"");
    }
  }

  Instance instance_;
  bool is_set_up_ = false;
};

}  // namespace

std::unique_ptr<SwitchingSimulation> start_switching_dynamics(const Model& model,
                                                              const Snapshot& cell,
                                                              const SwitchingConditions& conditions,
                                                              std::uint64_t seed,
                                                              std::uint64_t index) {
  return std::make_unique<SwitchingDynamics>(model, cell, conditions, seed, index);
}

}  // namespace zmelt::lammps
