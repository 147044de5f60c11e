#include "candidates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "atoms/box.hpp"
#include "atoms/portable_state.hpp"
#include "atoms/vectors.hpp"
#include "crystal/atom_types.hpp"
#include "crystal/elements.hpp"
#include "crystal/lattices.hpp"
#include "crystal/structure_file.hpp"
#include "protocols/crystal_name.hpp"
#include "protocols/task_set.hpp"
#include "text/fields.hpp"

namespace zmelt::free_energy {
namespace {

using protocols::UnitCell;

/// Bragg vectors can be found only in a cell of some size.
std::optional<UnitCell> unit_of(const UnitCell& given) {
  return protocols::find_unit_cell(given.repeated(given.repeats_for(100, 1), given.edges_A));
}

/// At the volume of the system's crystal.
UnitCell lattice_like(const UnitCell& own, const std::string& type) {
  const crystal::LatticeCell cell = crystal::lattice_cell(type);
  const double constant_A = std::cbrt(own.volume_per_atom_A3(own.edges_A) / cell.volume());
  return unit_of({atoms::scaled(cell.edges, constant_A),
                  cell.basis,
                  std::vector(cell.basis.size(), own.elements[0]),
                  {}})
      .value();
}

double share_of(const UnitCell& unit, const std::string& element) {
  return static_cast<double>(std::ranges::count(unit.elements, element)) /
         static_cast<double>(unit.elements.size());
}

/// Its atoms get the names that the system has for their elements.
UnitCell structure_like(const UnitCell& own, const crystal::Crystal& read, const Settings& stage,
                        const std::string& key) {
  const std::vector<std::string> names =
      atoms::state_of(own.repeated({1, 1, 1}, own.edges_A)).species;
  UnitCell given{read.box_A, {}, {}, {}};
  for (std::size_t atom = 0; atom < read.positions_A.size(); ++atom) {
    const std::string element = crystal::evident_element(read.species[read.species_of_atom[atom]]);
    const bool is_only_one =
        names.size() == 1 && read.species.size() == 1 &&
        (crystal::atomic_number_in(element) == 0 || crystal::atomic_number_in(names[0]) == 0);
    const std::optional<std::size_t> place =
        is_only_one ? 0 : crystal::find_element(names, element);
    if (!place) {
      stage.fail(
          key, fmt::format("the file has {}, and the system's elements are {}",
                           element.empty() ? "atoms that it does not name" : text::excerpt(element),
                           crystal::listed(names)));
    }
    given.sites.push_back(atoms::Box(read.box_A).fractions_of(read.positions_A[atom]));
    given.elements.push_back(names[*place]);
  }
  for (const std::string& name : names) {
    if (std::abs(share_of(given, name) - share_of(own, name)) > 1e-9) {
      stage.fail(key, fmt::format("{:.4g}% of its atoms are {}, and {:.4g}% of the system's; only "
                                  "crystals of one composition can be compared",
                                  100 * share_of(given, name), name, 100 * share_of(own, name)));
    }
  }
  if (const crystal::Spacing spacing = crystal::measure_spacing(read);
      spacing.closest_A <= 0.3 * spacing.typical_A) {
    stage.fail(key, fmt::format("atoms {} and {} overlap", spacing.closest_atoms[0] + 1,
                                spacing.closest_atoms[1] + 1));
  }
  std::optional<UnitCell> unit = unit_of(given);
  if (!unit) {
    stage.fail(key, "the cell has no Bragg peaks, so it is no crystal");
  }
  return std::move(*unit);
}

}  // namespace

std::vector<PhaseData> candidate_phases(const Settings& stage, const StageSetup& setup,
                                        std::vector<std::string>& warnings) {
  const protocols::Material material = protocols::switchable_material(stage, setup);
  std::vector<PhaseData> phases;
  const auto is_taken = [&](const std::string& name) {
    return name.empty() || name == "liquid" ||
           std::ranges::count(phases, name, &PhaseData::name) > 0;
  };
  const auto add = [&](protocols::Material of, const std::string& fallback) {
    std::string name = protocols::name_crystal(of.unit).structure;
    for (int copy = 1; is_taken(name); ++copy) {
      name = copy == 1 ? fallback : fmt::format("{}-{}", fallback, copy);
    }
    const protocols::Repeats repeats = of.unit.repeats_for(stage.number("atoms"), 1);
    phases.push_back({name, protocols::Phase::crystal, std::move(of), repeats});
  };
  add(material, "given");
  const auto texts_of = [&](const char* key) {
    return stage.has(key) ? stage.texts(key) : std::vector<std::string>();
  };
  for (const std::string& type : texts_of("lattices")) {
    if (share_of(material.unit, material.unit.elements[0]) < 1) {
      stage.fail("lattices",
                 "they are for one element; give a compound's crystals as \"structures\"");
    }
    if (!is_taken(type)) {
      add(material.with_crystal(lattice_like(material.unit, type)), type);
    }
  }
  const std::vector<std::string> files = texts_of("structures");
  for (std::size_t i = 0; i < files.size(); ++i) {
    text::LineReader lines(stage.path(files[i]));
    const crystal::Crystal read = crystal::read_structure(lines);
    std::ranges::copy(read.warnings, std::back_inserter(warnings));
    add(material.with_crystal(
            structure_like(material.unit, read, stage, fmt::format("structures/{}", i))),
        std::filesystem::path(files[i]).stem());
  }
  phases.push_back({"liquid", protocols::Phase::liquid, material, phases[0].repeats});
  return phases;
}

}  // namespace zmelt::free_energy
