#include "protocols/crystal_name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "atoms/box.hpp"
#include "atoms/vectors.hpp"

namespace zmelt::protocols {
namespace {

/// A site's neighbours, with the nearest at the distance d.
struct Surroundings {
  /// How many lie within 1.11 d, 1.3 d, 1.52 d and 1.68 d. These fall between the shells of all the
  /// structures below, but for the last, which only tells diamond from its hexagonal form.
  std::array<int, 4> within = {};
  /// Of the nearest: how many have another straight opposite, and how many are another element.
  int opposed = 0;
  int unlike = 0;
};

Surroundings surroundings_of(const UnitCell& unit, std::size_t centre) {
  const atoms::Box box = unit.edges_A;
  const double reach_A = 2.2 * std::cbrt(unit.volume_per_atom_A3(unit.edges_A));
  const auto images = [&](std::size_t axis) {
    return static_cast<int>(std::lround(reach_A / unit.edges_A[axis]));
  };
  struct Neighbour {
    Vector3 r_A;
    double distance_A;
    bool is_unlike;
  };
  std::vector<Neighbour> near;
  for (std::size_t site = 0; site < unit.sites.size(); ++site) {
    const Vector3 nearest_A =
        box.nearest_image(box.point_at(atoms::difference(unit.sites[site], unit.sites[centre])));
    for (int x = -images(0); x <= images(0); ++x) {
      for (int y = -images(1); y <= images(1); ++y) {
        for (int z = -images(2); z <= images(2); ++z) {
          const Vector3 r_A =
              atoms::difference(nearest_A, box.point_at({1.0 * x, 1.0 * y, 1.0 * z}));
          if (const double distance_A = std::sqrt(atoms::dot(r_A, r_A));
              distance_A > 1e-6 && distance_A < reach_A) {
            near.push_back({r_A, distance_A, unit.elements[site] != unit.elements[centre]});
          }
        }
      }
    }
  }
  Surroundings found;
  if (near.empty()) {
    return found;
  }
  const double d_A = std::ranges::min(near, {}, &Neighbour::distance_A).distance_A;
  std::ranges::transform(
      std::array{1.11, 1.3, 1.52, 1.68}, found.within.begin(), [&](double ratio) {
        return static_cast<int>(std::ranges::count_if(
            near, [&](const Neighbour& each) { return each.distance_A < ratio * d_A; }));
      });
  std::erase_if(near, [&](const Neighbour& each) { return each.distance_A >= 1.11 * d_A; });
  for (const Neighbour& one : near) {
    found.unlike += one.is_unlike ? 1 : 0;
    found.opposed += std::ranges::any_of(near,
                                         [&](const Neighbour& other) {
                                           return atoms::dot(one.r_A, other.r_A) <
                                                  -0.97 * one.distance_A * other.distance_A;
                                         })
                         ? 1
                         : 0;
  }
  return found;
}

std::string structure_at(const UnitCell& unit, std::size_t site, std::size_t elements) {
  struct Known {
    std::array<int, 3> within;
    int opposed;
    const char* of_one_element;
    /// If every nearest neighbour is the other of two elements.
    const char* of_two;
  };
  constexpr std::array<Known, 5> known = {{{{12, 12, 18}, 12, "fcc", ""},
                                           {{12, 12, 18}, 6, "hcp", ""},
                                           {{8, 14, 14}, 8, "bcc", "B2"},
                                           {{6, 6, 18}, 6, "sc", "rock-salt"},
                                           {{4, 4, 4}, 0, "diamond", "zinc-blende"}}};
  const Surroundings found = surroundings_of(unit, site);
  for (const Known& each : known) {
    if (std::ranges::equal(each.within, std::span(found.within).first(3)) &&
        each.opposed == found.opposed && (found.within[0] != 4 || found.within[3] == 16)) {
      return elements == 1                                      ? each.of_one_element
             : elements == 2 && found.unlike == found.within[0] ? each.of_two
                                                                : "";
    }
  }
  return "";
}

}  // namespace

std::string CrystalName::in_words() const {
  const std::string substance = formula.empty() ? "crystal" : formula;
  return structure.empty() ? fmt::format("{} with {} atoms in its cell", substance, sites)
                           : structure + " " + substance;
}

CrystalName name_crystal(const UnitCell& unit) {
  CrystalName name{"", "", unit.sites.size()};
  std::vector<std::string> elements;
  std::ptrdiff_t divisor = 0;
  for (const std::string& element : unit.elements) {
    if (std::ranges::count(elements, element) == 0) {
      elements.push_back(element);
      divisor = std::gcd(divisor, std::ranges::count(unit.elements, element));
    }
  }
  for (const std::string& element : elements) {
    const std::ptrdiff_t count = std::ranges::count(unit.elements, element) / divisor;
    name.formula += element + (count == 1 ? "" : std::to_string(count));
  }
  name.formula = name.formula == "X" ? "" : name.formula;
  // A few sites may be next to a defect.
  const std::size_t samples = std::min<std::size_t>(unit.sites.size(), 16);
  std::map<std::string, std::size_t> votes;
  for (std::size_t i = 0; i < samples; ++i) {
    const std::string structure =
        structure_at(unit, i * unit.sites.size() / samples, elements.size());
    if (4 * ++votes[structure] >= 3 * samples) {
      name.structure = structure;
    }
  }
  return name;
}

}  // namespace zmelt::protocols
