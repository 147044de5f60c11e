// How a posterior is reported.
#pragma once

#include <cstdint>

#include "criteria.hpp"
#include "mcmc/sampling.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::infer {

struct Inference {
  const Data& data;
  const Posterior& posterior;
  /// The places of the parameters that are not fixed, which are those that `sampling` holds.
  const std::vector<std::size_t>& free;
  const mcmc::Sampling& sampling;
  Criteria criteria;
  mcmc::Goal goal;
  std::string sampler;
  std::size_t warm_up_steps = 0;
  std::uint64_t seed = 0;
  /// See model_name.
  std::string name = {};
  /// Of the cell; `missing` if that is not known.
  double atoms = missing;
};

Value summary_of(const Inference& inference);
/// One for each chain, in the layout of Stan's CSV files.
std::vector<Table> draws_tables(const Inference& inference);
std::vector<std::string> findings_of(const Inference& inference);
/// Each free parameter's median and interval; none if they are many, or did not converge.
std::vector<Table> parameter_tables(const Inference& inference);
std::vector<std::string> warnings_of(const Inference& inference);

}  // namespace zmelt::infer
