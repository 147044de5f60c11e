// The two ways to compute a neuroevolution potential, and what they share.
#pragma once

#include <cmath>
#include <numbers>

#include "potential_files/nep_file.hpp"
#include "vector_target/vector_target.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt::nep {

using potential_files::NepFile;
using potential_files::NepFunctions;
using potential_files::NepNetwork;
using potential_files::ZblPair;

/// The four-body descriptor is this times tr Q³, and the five-body one this times |Σ gₙ u|⁴.
inline const double four_body_factor =
    -4.5 * std::sqrt(2.0 / 35) * std::pow(5 / (4 * std::numbers::pi), 1.5);
inline const double five_body_factor = 7.0 / 15 * std::pow(3 / (4 * std::numbers::pi), 2);

/// Adds the site's half of the repulsion from one neighbour, in double precision.
void add_zbl(const ZblPair& pair, std::size_t neighbour, Site& site);

/// For both, `elements` are the cell's, as places in the file's, and the file must outlive them.
std::unique_ptr<SiteEvaluator> make_plain_evaluator(const NepFile& file,
                                                    const std::vector<std::size_t>& elements);
std::unique_ptr<SiteEvaluator> make_vector_evaluator(const NepFile& file,
                                                     const std::vector<std::size_t>& elements,
                                                     VectorTarget target);

}  // namespace zmelt::nep
