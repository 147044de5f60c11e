#include "parallel/parallel.hpp"

#include <oneapi/tbb/parallel_for.h>

namespace zmelt::numerics {

void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::parallel_for(std::size_t{0}, count, body);
}

}  // namespace zmelt::numerics
