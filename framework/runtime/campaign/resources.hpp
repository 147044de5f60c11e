// The cores and the memory that this process may use.
#pragma once

#include "runtime/pipeline/pipeline.hpp"

namespace zmelt::runtime {

/// `wanted` or, if that is zero, this rank's share of the machine's cores.
int threads_for(int wanted, int ranks_here);

/// A warning if this process is bound to too few of the machine's cores for its threads, or if
/// mpirun's binding has cut its share. Otherwise empty.
std::string binding_warning(int wanted, int ranks_here);

/// Throws InputError, naming the settings, if so many runs at once would not fit in memory.
void check_memory(const Pipeline& pipeline, int runs_at_once);

}  // namespace zmelt::runtime
