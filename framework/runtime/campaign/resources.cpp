#include "runtime/campaign/resources.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <tbb/info.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace zmelt::runtime {
namespace {

/// The least of the machine's memory, `ulimit -v`, and the limits of this process's control groups,
/// which is where a scheduler or a container puts its own.
double usable_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) {
      continue;
    }
    for (std::string group = line.substr(line.find('/')) + "/"; !group.empty();) {
      group.erase(group.rfind('/'));
      std::ifstream file(unified ? "/sys/fs/cgroup" + group + "/memory.max"
                                 : "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes");
      if (double limit = 0; file >> limit) {
        bytes = std::min(bytes, limit);
      }
    }
  }
  return bytes;
}

}  // namespace

int threads_for(int wanted, int ranks_here) {
  const auto cores = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  return wanted > 0 ? wanted : std::clamp(cores / ranks_here, 1, tbb::info::default_concurrency());
}

std::string binding_warning(int wanted, int ranks_here) {
  const auto cores = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  const int allowed = tbb::info::default_concurrency();
  if (wanted == 0 && std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr) {
    wanted = cores / ranks_here;
  }
  if (allowed >= std::min(wanted, cores)) {
    return "";
  }
  return fmt::format(
      "this process is bound to {} of the machine's {} cores, which is too few for {} threads. Add "
      "--bind-to none to mpirun, or --cpus-per-task to srun",
      allowed, cores, wanted);
}

void check_memory(const Pipeline& pipeline, int runs_at_once) {
  const double usable = usable_bytes();
  double results = 0;
  for (const PlannedStage& planned : pipeline.stages) {
    const WorkSource* source = planned.source();
    if (source == nullptr) {
      continue;
    }
    results += source->bytes_of_results();
    const double at_once = std::min<double>(runs_at_once, source->most_runs());
    const double in_flight = at_once * source->bytes_per_run();
    if (in_flight + results <= usable) {
      continue;
    }
    throw InputError(fmt::format(
        "{}: stage \"{}\" needs {:.3g} GB of memory, and there are {:.3g} GB. {}", pipeline.origin,
        planned.setup.name, (in_flight + results) / 1e9, usable / 1e9,
        results > in_flight
            ? (planned.stage->run_source() != nullptr
                   ? "Lower \"runs\""
                   : "Its results take most of that, so ask for fewer, or for smaller cells")
            : fmt::format("Each of {} runs at once takes {:.3g} GB: lower --threads, or use fewer "
                          "atoms",
                          at_once, source->bytes_per_run() / 1e9)));
  }
}

}  // namespace zmelt::runtime
