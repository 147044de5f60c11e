// A parallel loop that keeps TBB's headers out of its callers.
#pragma once

#include <cstddef>
#include <functional>

namespace zmelt::numerics {

/// Calls `body` with each index below `count`, in any order. What it throws passes through.
void for_each_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body);

}  // namespace zmelt::numerics
