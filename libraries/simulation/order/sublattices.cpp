#include "order/sublattices.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

namespace zmelt::order {
namespace {

constexpr std::ptrdiff_t fewest_judged_atoms = 16;

Sublattice with_waves(const Snapshot& cell, std::string element, std::vector<bool> sites) {
  Sublattice made{std::move(element), std::move(sites), {}};
  made.waves = bragg_vectors({cell.box_A, made.atoms_in(cell).positions_A});
  return made;
}

bool can_be_judged(const Sublattice& sublattice) {
  return !sublattice.waves.empty() &&
         std::ranges::count(sublattice.sites, true) >= fewest_judged_atoms;
}

/// ρ_k/N.
std::complex<double> amplitude(const Snapshot& cell, const WaveIndex& wave) {
  std::complex<double> sum = 0;
  for (const Vector3& r : cell.positions_A) {
    const double turns = wave[0] * r[0] / cell.box_A[0] + wave[1] * r[1] / cell.box_A[1] +
                         wave[2] * r[2] / cell.box_A[2];
    sum += std::polar(1.0, 2 * std::numbers::pi * turns);
  }
  return sum / static_cast<double>(cell.positions_A.size());
}

/// Elements on the same sites have the same amplitudes at the Bragg vectors of either, but for the
/// noise of choosing those sites at random.
bool share_sites(const Snapshot& cell, const Sublattice& host, const Sublattice& guest) {
  const Snapshot hosts = host.atoms_in(cell);
  const Snapshot guests = guest.atoms_in(cell);
  const auto agrees = [&](const WaveIndex& wave) {
    return std::norm(amplitude(hosts, wave) - amplitude(guests, wave)) <
           0.25 + 0.5 / static_cast<double>(guests.positions_A.size());
  };
  return std::ranges::all_of(host.waves, agrees) &&
         (!can_be_judged(guest) || std::ranges::all_of(guest.waves, agrees));
}

}  // namespace

double Sublattice::share() const {
  return static_cast<double>(std::ranges::count(sites, true)) / static_cast<double>(sites.size());
}

Snapshot Sublattice::atoms_in(const Snapshot& cell) const {
  Snapshot own{cell.box_A, element, {}, {}};
  for (std::size_t atom = 0; atom < cell.positions_A.size(); ++atom) {
    if (has(atom)) {
      own.positions_A.push_back(cell.positions_A[atom]);
    }
  }
  return own;
}

std::vector<Sublattice> split_by_element(const Snapshot& cell) {
  std::vector<Sublattice> all;
  for (std::size_t first = 0; first < cell.positions_A.size(); ++first) {
    const std::string& element = cell.element_of(first);
    if (std::ranges::find(all, element, &Sublattice::element) == all.end()) {
      std::vector<bool> sites(cell.positions_A.size());
      for (std::size_t atom = first; atom < sites.size(); ++atom) {
        sites[atom] = cell.element_of(atom) == element;
      }
      all.push_back(with_waves(cell, element, std::move(sites)));
    }
  }
  return all;
}

std::vector<Sublattice> judged_sublattices(const Snapshot& cell) {
  std::vector<Sublattice> judged = split_by_element(cell);
  std::erase_if(judged, [](const Sublattice& each) { return !can_be_judged(each); });
  if (judged.empty()) {
    judged = {with_waves(cell, "all", std::vector(cell.positions_A.size(), true))};
    std::erase_if(judged, [](const Sublattice& all) { return all.waves.empty(); });
  }
  return judged;
}

std::vector<Sublattice> watched_sublattices(const Snapshot& cell) {
  std::vector<Sublattice> watched = judged_sublattices(cell);
  for (Sublattice& each :
       cell.elements.empty() ? std::vector<Sublattice>() : split_by_element(cell)) {
    if (!can_be_judged(each)) {
      watched.emplace_back(std::move(each)).waves.clear();
    }
  }
  return watched;
}

bool has_mixed_sites(const Snapshot& cell) { return ideal_mixing_entropy(cell) > 0; }

double ideal_mixing_entropy(const Snapshot& cell) {
  const std::vector<Sublattice> all = split_by_element(cell);
  // Elements that share sites come to have one number here.
  std::vector<std::size_t> kind_of_site(all.size());
  std::iota(kind_of_site.begin(), kind_of_site.end(), 0);
  for (std::size_t host = 0; host < all.size(); ++host) {
    for (std::size_t guest = 0; guest < all.size() && can_be_judged(all[host]); ++guest) {
      if (const std::size_t own = kind_of_site[host], other = kind_of_site[guest];
          own != other && share_sites(cell, all[host], all[guest])) {
        std::ranges::replace(kind_of_site, other, own);
      }
    }
  }
  std::vector<double> share_of_kind(all.size());
  for (std::size_t element = 0; element < all.size(); ++element) {
    share_of_kind[kind_of_site[element]] += all[element].share();
  }
  double entropy = 0;
  for (std::size_t element = 0; element < all.size(); ++element) {
    const double share = all[element].share();
    entropy -= share * std::log(share / share_of_kind[kind_of_site[element]]);
  }
  return entropy;
}

}  // namespace zmelt::order
