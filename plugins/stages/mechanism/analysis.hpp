// What the stage finds from its repeats, and how that is put into words, tables and figures.
#pragma once

#include <array>

#include "alignment.hpp"
#include "hazard.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::mechanism {

/// A measure that may rise before a melt.
struct Precursor {
  Measure measure;
  /// Its column and its axis.
  const char* name;
  const char* label;
  Aligned aligned = {};
  Lead lead = {};
};

struct Analysis {
  /// All of one initial temperature.
  std::vector<Repeat> repeats;
  std::vector<double> times_from_melt_ps = {};
  Aligned temperature = {};
  Precursor displacement = {&History::displacement, "displacement", "Displacement"};
  Precursor vacancies = {&History::vacancies, "vacancies", "Vacancies"};
  Precursor cluster = {&History::largest_liquid_cluster, "largest_liquid_cluster",
                       "Atoms in the largest liquid cluster"};
  std::vector<Hazard> hazards = {};

  std::array<const Precursor*, 3> precursors() const {
    return {&vacancies, &cluster, &displacement};
  }
};

/// The summary, the findings, the answer and the tables.
StageResult describe(const Analysis& analysis);
/// Their names start with the stage's. The first is the answer's.
std::vector<Figure> figures_of(const Analysis& analysis, const std::string& stage);

}  // namespace zmelt::mechanism
