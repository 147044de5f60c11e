#include "zmelt/potential.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "verify/checks.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt::verify {
namespace {

using Curve = std::function<ValueAndSlope(double)>;
constexpr int stretches = 64;

/// Over each stretch, the slope must add up to the change in the value. Unlike a finite difference,
/// this is not misled by a kink, and it does see a jump.
void require_slope(const Curve& curve, double from, double to, const char* variable) {
  for (int i = stretches; i > 0; --i) {
    const double a = std::lerp(from, to, (i - 1.0) / stretches);
    const double b = std::lerp(from, to, static_cast<double>(i) / stretches);
    const double added = integrate([&](double x) { return curve(x).slope; }, a, b);
    const double variation = integrate([&](double x) { return std::abs(curve(x).slope); }, a, b);
    const double change = curve(b).value - curve(a).value;
    require(
        std::abs(added - change) <= 1e-3 * variation + 1e-12 * (1 + std::abs(curve(a).value)),
        fmt::format("from {} = {:.4g} to {:.4g} the value changes by {:.5g}, but the slope adds "
                    "up to {:.5g}{}",
                    variable, a, b, change, added,
                    std::abs(added + change) < 0.01 * variation
                        ? "; the sign is wrong: return the derivative, not the force"
                        : ""));
  }
}

/// About 1 Å, or further out if the potential refuses that, as one from a table may.
double shortest_distance_A(const Potential& potential) {
  const double cutoff_A = potential.cutoff_A();
  double distance_A = std::min(1.0, cutoff_A / 4);
  while (distance_A < 0.75 * cutoff_A) {
    try {
      potential.pair(distance_A);
      break;
    } catch (const Error&) {
      distance_A *= 1.05;
    }
  }
  return distance_A;
}

void require_same_pairs(const Potential& potential) {
  std::vector<double> distances_A(stretches);
  const double shortest_A = shortest_distance_A(potential);
  for (std::size_t i = 0; i < distances_A.size(); ++i) {
    distances_A[i] =
        std::lerp(shortest_A, potential.cutoff_A(), static_cast<double>(i) / stretches);
  }
  std::vector<ValueAndSlope> batch(distances_A.size());
  potential.pairs(distances_A, batch);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const double r = distances_A[i];
    const ValueAndSlope one = potential.pair(r);
    const double allowed = 1e-9 * (std::abs(one.value) + std::abs(one.slope));
    const std::string at = fmt::format(" at r = {:.4g}", r);
    require_close("the energy from pairs()" + at, batch[i].value, one.value, allowed);
    require_close("the slope from pairs()" + at, batch[i].slope, one.slope, allowed);
    if (const std::optional<InversePowers> powers = potential.inverse_powers()) {
      require_close("the energy from inverse_powers()" + at,
                    powers->c12 / std::pow(r, 12) - powers->c6 / std::pow(r, 6), one.value,
                    allowed);
    }
  }
}

void require_embedding_slopes(const Potential& potential, const Embedding& embedding) {
  const double shortest_A = shortest_distance_A(potential);
  require_slope([&](double r) { return embedding.density(r); }, shortest_A, potential.cutoff_A(),
                "r");
  // Twelve neighbours at a typical distance, for a cutoff that takes in two or three shells.
  const double typical =
      12 * embedding.density(std::max(shortest_A, 0.45 * potential.cutoff_A())).value;
  const auto embed_one = [&](double density) {
    ValueAndSlope energy;
    embedding.embed({&density, 1}, {&energy, 1});
    return energy;
  };
  require_slope(embed_one, 0.1 * typical, 2 * typical, "the density");
}

}  // namespace

void check_potential(const Subject& subject, Checklist& list) {
  const auto potential = subject.make<Potential>();
  const std::size_t count = std::max<std::size_t>(potential->elements().size(), 1);
  bool is_many_body = true;
  try {
    is_many_body = potential->make_evaluator({{0}}) != nullptr;
  } catch (const Error&) {
    // Only a many-body potential can fail here, and its checks say how.
  }
  if (is_many_body) {
    check_many_body(*potential, list);
    return;
  }
  const auto check_pairs =
      [&](const char* claim, const std::function<void(const Potential&, const Potential&)>& test) {
        list.check(claim, [&] {
          for (std::size_t kind = 0; kind < count * count; ++kind) {
            test(potential->between(kind / count, kind % count),
                 potential->between(kind % count, kind / count));
          }
        });
      };
  check_pairs("forces are minus the gradient of the energy", [](const Potential& pair,
                                                                const Potential&) {
    const double cutoff_A = pair.cutoff_A();
    require(cutoff_A > 0 && std::isfinite(cutoff_A), "the cutoff is not a positive number");
    require_slope([&](double r) { return pair.pair(r); }, shortest_distance_A(pair), cutoff_A, "r");
  });
  check_pairs("its faster forms agree with pair()",
              [](const Potential& pair, const Potential&) { require_same_pairs(pair); });
  if (count > 1) {
    check_pairs("a pair has one energy in both orders", [](const Potential& pair,
                                                           const Potential& swapped) {
      require_close("the swapped pair's cutoff", swapped.cutoff_A(), pair.cutoff_A(), 0);
      const double r = std::midpoint(shortest_distance_A(pair), pair.cutoff_A());
      require_close("the swapped pair's energy", swapped.pair(r).value, pair.pair(r).value,
                    1e-9 * std::abs(pair.pair(r).value));
    });
  }
  if (potential->between(0, 0).embedding() != nullptr) {
    check_pairs("many-body forces are minus the gradient of their energy",
                [](const Potential& pair, const Potential&) {
                  const Embedding* embedding = pair.embedding();
                  if (embedding == nullptr) {
                    throw Error("some pairs of elements have no embedding");
                  }
                  require_embedding_slopes(pair, *embedding);
                });
  }
}

}  // namespace zmelt::verify
