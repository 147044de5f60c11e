// The contracts of integrators, systems and detectors.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "random/random_stream.hpp"
#include "verify/checks.hpp"
#include "zmelt/coupling.hpp"
#include "zmelt/detector.hpp"
#include "zmelt/integrator.hpp"
#include "zmelt/switching.hpp"
#include "zmelt/system.hpp"

namespace zmelt::verify {
namespace {

/// Independent springs, with the energy v²/2 + ω²(x²/2 + hardening·x⁴/4), that start at rest. A
/// period takes about as many steps as an atom's vibration does in a careful simulation.
class Springs {
 public:
  static constexpr double radians_per_step = 0.03;
  static constexpr std::size_t count = 21;

  Springs(const Integrator& integrator, double hardening)
      : integrator_(integrator),
        omega_(radians_per_step / integrator.timestep_ps()),
        hardening_(hardening) {
    for (std::size_t i = 0; i < count; ++i) {
      position[i] = static_cast<double>(i + 1) / count;
    }
    accelerate();
    for (std::size_t i = 0; i < integrator.history_arrays(); ++i) {
      history_.insert(history_.end(), acceleration_.begin(), acceleration_.end());
    }
  }

  void step() {
    const Motion motion{position, velocity_, acceleration_, history_};
    integrator_.before_forces(motion);
    accelerate();
    integrator_.after_forces(motion);
  }

  double energy(std::size_t i) const {
    const double square = position[i] * position[i];
    return std::pow(velocity_[i] / omega_, 2) / 2 + square / 2 + hardening_ * square * square / 4;
  }

  std::vector<double> position = std::vector<double>(count);

 private:
  void accelerate() {
    std::ranges::transform(position, acceleration_.begin(), [&](double x) {
      return -omega_ * omega_ * (x + hardening_ * x * x * x);
    });
  }

  const Integrator& integrator_;
  double omega_;
  double hardening_;
  std::vector<double> velocity_ = std::vector<double>(count);
  std::vector<double> acceleration_ = std::vector<double>(count);
  std::vector<double> history_;
};

void require_same_state(Simulation& a, Simulation& b) {
  const Sample first = a.sample();
  const Sample second = b.sample();
  require(first.temperature_K == second.temperature_K &&
              first.total_energy_eV == second.total_energy_eV,
          fmt::format("the temperatures are {} and {} K, and the energies {} and {} eV",
                      first.temperature_K, second.temperature_K, first.total_energy_eV,
                      second.total_energy_eV));
}

/// A crystal that rings down from 12600 K to 6300 K, and is liquid at 5400 K from `melt_ps` on.
Detection detect_in_made_up_run(const Detector& detector, double melt_ps, bool with_order) {
  constexpr std::size_t samples = 1001;
  constexpr double interval_ps = 0.02;
  numerics::RandomStream random(1, 0);
  std::vector<double> time_ps(samples);
  std::vector<double> temperature_K(samples);
  std::vector<double> order(samples);
  for (std::size_t i = 0; i < samples; ++i) {
    const double t = time_ps[i] = static_cast<double>(i) * interval_ps;
    const double ringing = std::exp(-t / 0.03) * std::cos(t / 0.015);
    temperature_K[i] = (t < melt_ps ? 6300 : 5400) + 6300 * ringing + 150 * random.normal();
    order[i] = t < melt_ps ? 0.3 + 0.7 * ringing * ringing + 0.03 * random.normal()
                           : 0.008 * random.uniform();
  }
  Trace trace{.time_ps = time_ps, .temperature_K = temperature_K, .window_ps = time_ps.back()};
  if (with_order) {
    trace.order = order;
    if (melt_ps < trace.window_ps) {
      trace.liquid = SampleRange{static_cast<std::size_t>(melt_ps / interval_ps) + 1, samples};
    }
  }
  return detector.detect(trace);
}

/// Two atoms on springs differ in their displacements by 6·k_B·T/k, squared.
void require_warm_springs(const System& system) {
  const Snapshot sites = system.start(0, 0, 0)->snapshot();
  const double temperature_K = system.temperature_scale_K() / 5;
  // One radian of a vibration then takes ten steps.
  const double damping_ps = 10 * system.timestep_ps();
  const double spring_eV_per_A2 = system.switching()->element_mass_amu(sites.element_of(0)) *
                                  eV_per_amu_A2_per_ps2 / (damping_ps * damping_ps);
  const auto run = system.switching()->start_switching(
      sites, {{spring_eV_per_A2}, temperature_K, damping_ps}, 1, 0);
  run->advance(1, 200);
  const std::size_t pairs = sites.positions_A.size() - 1;
  const std::size_t samples = 2000 / pairs + 1;
  double mean_A2 = 0;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    run->advance(1, 20);
    const Snapshot now = run->snapshot();
    for (std::size_t atom = 0; atom < pairs; ++atom) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto shift_A = [&](std::size_t of) {
          return now.positions_A.at(of)[axis] - sites.positions_A[of][axis];
        };
        mean_A2 +=
            std::pow(shift_A(atom + 1) - shift_A(atom), 2) / static_cast<double>(pairs * samples);
      }
    }
  }
  require_close("their temperature over the thermostat's",
                mean_A2 * spring_eV_per_A2 / (6 * boltzmann_eV_per_K * temperature_K), 1, 0.15);
}

}  // namespace

void check_integrator(const Subject& subject, Checklist& list) {
  const auto integrator = subject.make<Integrator>();
  list.check("it follows a harmonic oscillator", [&] {
    Springs springs(*integrator, 0);
    for (int step = 1; step <= 400; ++step) {
      springs.step();
      require_close(fmt::format("the position after step {}", step), springs.position.back(),
                    std::cos(step * Springs::radians_per_step), 5e-3);
    }
  });
  list.check("it conserves the energy of anharmonic oscillators over 100 periods", [&] {
    const Springs first(*integrator, 1);
    Springs springs = first;
    double worst = 0;
    for (int step = 0; step < 21000; ++step) {
      springs.step();
      for (std::size_t i = 0; i < Springs::count; ++i) {
        const double error = std::abs(springs.energy(i) / first.energy(i) - 1);
        worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
      }
    }
    require(worst < 5e-3, fmt::format("the energy strays by {:.3g}%", 100 * worst));
  });
}

void check_system(const Subject& subject, Checklist& list) {
  const auto system = subject.make<System>();
  const auto start = [&] { return system->start(system->temperature_scale_K(), 1, 0); };
  list.check("a run depends only on its arguments, however it is sampled", [&] {
    const auto whole = start();
    const auto stepped = start();
    whole->advance(20);
    for (int step = 0; step < 20; ++step) {
      stepped->sample();
      stepped->advance(1);
    }
    require_same_state(*whole, *stepped);
  });
  list.check("a restored run carries on bit for bit", [&] {
    const auto original = start();
    const auto restored = start();
    original->advance(20);
    if (original->save().empty()) {
      restored->advance(20);
    } else {
      restored->restore(original->save());
    }
    original->advance(20);
    restored->advance(20);
    require_same_state(*original, *restored);
  });
  if (system->switching() != nullptr) {
    list.check("on springs, its atoms reach the thermostat's temperature",
               [&] { require_warm_springs(*system); });
  }
  if (system->coupling() == nullptr) {
    return;
  }
  list.check("its thermostat and its barostat reach their temperature and pressure", [&] {
    const double temperature_K = system->temperature_scale_K() / 5;
    const auto run = system->coupling()->start_coupled(start()->snapshot(), 1, 0);
    const double pressure_GPa = run->sample().pressure_GPa[2];
    run->impose({temperature_K, pressure_GPa, {true, true, true}, 50 * system->timestep_ps()});
    run->draw_velocities(temperature_K);
    const CoupledSample first = run->sample();
    run->advance(2000);
    double mean_K = 0;
    double mean_GPa = 0;
    for (int i = 0; i < 200; ++i) {
      run->advance(20);
      mean_K += run->sample().temperature_K / 200;
      mean_GPa += run->sample().pressure_GPa[2] / 200;
    }
    require_close("the temperature over the thermostat's", mean_K / temperature_K, 1, 0.1);
    require_close("the pressure's error over an ideal gas's pressure",
                  (mean_GPa - pressure_GPa) / (first.pressure_GPa[2] - pressure_GPa), 0, 0.5);
  });
}

void check_detector(const Subject& subject, Checklist& list) {
  const auto detector = subject.make<Detector>();
  for (const bool with_order : {true, false}) {
    if (!with_order && detector->needs_order()) {
      continue;
    }
    const std::string source = with_order ? "in a simulated run" : "from the temperature alone";
    list.check("it times a clear melt " + source, [&] {
      const Detection found = detect_in_made_up_run(*detector, 7, with_order);
      require(found.melted, "it found no melt");
      require_close("the waiting time in ps", found.waiting_time_ps, 7, 0.5);
    });
    list.check("it finds no melt in a solid " + source, [&] {
      require(!detect_in_made_up_run(*detector, HUGE_VAL, with_order).melted, "it found one");
    });
  }
}

}  // namespace zmelt::verify
