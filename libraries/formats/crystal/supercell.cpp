// The edges of a supercell are lattice vectors. All short ones are tried in threes, after the basis
// has been reduced, so that a skewed choice of edges hides none.
#include "crystal/supercell.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

namespace zmelt::crystal {
namespace {

/// Allows for edges that were rounded, or left by a relaxation. The shear that squares such a cell
/// is no larger than this.
constexpr double largest_cosine = 1e-3;
/// Of a reduced edge, in a lattice vector that is tried.
constexpr int largest_multiple = 4;

double dot(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
double length(const Vector3& a) { return std::sqrt(dot(a, a)); }
double cosine(const Vector3& a, const Vector3& b) { return dot(a, b) / (length(a) * length(b)); }
bool is_right(const Vector3& a, const Vector3& b) {
  return std::abs(cosine(a, b)) <= largest_cosine;
}

Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Vector3 plus(const Vector3& a, double factor, const Vector3& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

/// Shortens each edge by whole multiples of the others, until none gets shorter.
Edges reduced(Edges edges) {
  for (bool changed = true; changed;) {
    changed = false;
    for (Vector3& edge : edges) {
      for (const Vector3& other : edges) {
        const double multiple = dot(edge, other) / dot(other, other);
        if (&edge != &other && std::abs(multiple) > 0.501) {
          edge = plus(edge, -std::round(multiple), other);
          changed = true;
        }
      }
    }
  }
  return edges;
}

/// With multiples of each edge from −reach to reach. The zero vector is in the middle.
std::vector<Vector3> lattice_vectors(const Edges& edges, int reach) {
  std::vector<Vector3> vectors;
  for (int i = -reach; i <= reach; ++i) {
    for (int j = -reach; j <= reach; ++j) {
      for (int k = -reach; k <= reach; ++k) {
        vectors.push_back(plus(plus(plus({}, i, edges[0]), j, edges[1]), k, edges[2]));
      }
    }
  }
  return vectors;
}

/// The fewest copies come first, then the shortest edges, then equal edges along x and y, and then
/// those that point most nearly along the given edges. So a hexagonal cell becomes a by √3 a by c.
std::optional<Edges> best_edges(const Edges& given, const Edges& basis) {
  std::vector<Vector3> vectors = lattice_vectors(basis, largest_multiple);
  vectors.erase(vectors.begin() + std::ssize(vectors) / 2);
  std::optional<Edges> best;
  std::tuple best_rank(most_copies + 0.5, 0.0, false, 0.0);
  for (const Vector3& a : vectors) {
    std::vector<Vector3> across;
    std::ranges::copy_if(vectors, std::back_inserter(across),
                         [&](const Vector3& other) { return is_right(a, other); });
    for (const Vector3& b : across) {
      for (const Vector3& c : across) {
        const double copies = std::round(signed_volume({a, b, c}) / signed_volume(given));
        // Among many copies, some angle comes close to a right one by chance.
        const double skew =
            std::max({std::abs(cosine(a, b)), std::abs(cosine(b, c)), std::abs(cosine(c, a))});
        if (copies < 1 || copies > std::get<0>(best_rank) ||
            skew > largest_cosine / (copies > 6 ? 10 : 1)) {
          continue;
        }
        const std::tuple rank(
            copies, std::round(1e3 * (length(a) + length(b) + length(c)) / length(basis[0])),
            std::abs(length(a) / length(b) - 1) > 1e-3,
            -std::round(1e3 *
                        (1.1 * cosine(a, given[0]) + cosine(b, given[1]) + cosine(c, given[2]))));
        if (rank < best_rank) {
          best_rank = rank;
          best = {a, b, c};
        }
      }
    }
  }
  return best;
}

}  // namespace

double signed_volume(const Edges& edges) { return dot(edges[0], cross(edges[1], edges[2])); }

std::optional<Supercell> Supercell::of(const Edges& edges_A) {
  const auto& [a, b, c] = edges_A;
  if (is_right(a, b) && is_right(b, c) && is_right(c, a)) {
    return Supercell(edges_A, {Vector3()});
  }
  const Edges basis = reduced(edges_A);
  const std::optional<Edges> best = best_edges(edges_A, basis);
  if (!best) {
    return std::nullopt;
  }
  Supercell supercell(*best, {});
  for (const Vector3& shift_A : lattice_vectors(basis, 3 * largest_multiple)) {
    // In fractions of the supercell, a lattice vector is a multiple of 1/copies.
    const auto is_inside = [](double x_A, double edge_A) {
      return std::floor(x_A / edge_A + 0.5 / most_copies) == 0;
    };
    if (std::ranges::equal(supercell.turned(shift_A), supercell.box_A_, is_inside)) {
      supercell.shifts_A_.push_back(shift_A);
    }
  }
  std::ranges::stable_sort(supercell.shifts_A_, {}, length);
  return supercell;
}

// Atoms keep their fractional coordinates, so the crystal stays periodic as its cell is squared.
Supercell::Supercell(const Edges& edges_A, std::vector<Vector3> shifts_A)
    : shifts_A_(std::move(shifts_A)) {
  Edges axes = {};
  for (std::size_t i = 0; i < 3; ++i) {
    box_A_[i] = length(edges_A[i]);
    axes[i] = {edges_A[i][0] / box_A_[i], edges_A[i][1] / box_A_[i], edges_A[i][2] / box_A_[i]};
  }
  for (std::size_t i = 0; i < 3; ++i) {
    skew_degrees_ =
        std::max(skew_degrees_, std::abs(dot(axes[i], axes[(i + 1) % 3])) * 180 / std::numbers::pi);
    rows_[i] = plus({}, 1 / signed_volume(axes), cross(axes[(i + 1) % 3], axes[(i + 2) % 3]));
  }
}

Vector3 Supercell::turned(const Vector3& vector_A) const {
  return {dot(vector_A, rows_[0]), dot(vector_A, rows_[1]), dot(vector_A, rows_[2])};
}

}  // namespace zmelt::crystal
