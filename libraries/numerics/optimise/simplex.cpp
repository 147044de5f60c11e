#include <nlopt.h>

#include <exception>
#include <memory>

#include "optimise/peak.hpp"
#include "zmelt/error.hpp"

namespace zmelt::optimise {
namespace {

struct Search {
  const LogDensity* function = nullptr;
  nlopt_opt optimiser = nullptr;
  /// Held here, as an exception must not pass through NLopt's C frames.
  std::exception_ptr failure = nullptr;
};

double search_objective(unsigned size, const double* position, double* /*gradient*/, void* data) {
  auto& search = *static_cast<Search*>(data);
  try {
    return (*search.function)({position, size});
  } catch (...) {
    search.failure = std::current_exception();
    nlopt_force_stop(search.optimiser);
    return 0;
  }
}

}  // namespace

std::vector<double> simplex_search(const LogDensity& function, std::vector<double> start,
                                   double reach) {
  const auto size = static_cast<unsigned>(start.size());
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(NLOPT_LN_NELDERMEAD, size), nlopt_destroy);
  Search search{&function, optimiser.get()};
  nlopt_set_max_objective(optimiser.get(), search_objective, &search);
  for (unsigned i = 0; i < size; ++i) {
    nlopt_set_lower_bound(optimiser.get(), static_cast<int>(i), start[i] - reach);
    nlopt_set_upper_bound(optimiser.get(), static_cast<int>(i), start[i] + reach);
  }
  nlopt_set_initial_step1(optimiser.get(), 0.5);
  nlopt_set_xtol_abs1(optimiser.get(), 1e-7);
  nlopt_set_maxeval(optimiser.get(), static_cast<int>(1000 * size));
  double height = 0;
  const nlopt_result result = nlopt_optimize(optimiser.get(), start.data(), &height);
  if (search.failure) {
    std::rethrow_exception(search.failure);
  }
  // Any other outcome leaves the best point so far.
  if (result == NLOPT_INVALID_ARGS || result == NLOPT_OUT_OF_MEMORY) {
    throw Error(std::string("NLopt failed: ") + nlopt_result_to_string(result));
  }
  return start;
}

}  // namespace zmelt::optimise
