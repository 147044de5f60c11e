#include "runtime/campaign/cluster.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <list>
#include <thread>

#include "zmelt/error.hpp"

#ifdef ZMELT_WITH_MPI
#include <mpi.h>
#endif

namespace zmelt::runtime {
namespace {

/// Zero if the variable is not set.
long number_in(const char* variable) {
  const char* value = std::getenv(variable);
  return value == nullptr ? 0 : std::strtol(value, nullptr, 10);
}

/// How many ranks Open MPI's, MPICH's or Slurm's launcher started. Slurm's variables also reach
/// whatever a task starts, such as a command typed into `srun --pty bash`. So they count only for
/// the task itself, or below a task that has no terminal and to which Slurm offers MPI.
long ranks_launched() {
  if (const long ranks = number_in("OMPI_COMM_WORLD_SIZE"); ranks > 0) {
    return ranks;
  }
  const bool is_task = number_in("SLURM_TASK_PID") == getpid();
  const bool by_mpich = number_in("MPI_LOCALNRANKS") > 0;
  if (number_in("SLURM_PTY_PORT") > 0 && !is_task && !by_mpich) {
    return 1;
  }
  if (const long ranks = number_in("PMI_SIZE"); ranks > 0) {
    return ranks;
  }
  return is_task || std::getenv("PMIX_RANK") != nullptr ? number_in("SLURM_STEP_NUM_TASKS") : 1;
}

}  // namespace

#ifdef ZMELT_WITH_MPI

/// MPI reads a message's bytes until its request completes, which is once it has been received.
struct Cluster::Outbox {
  std::list<std::pair<MPI_Request, std::string>> pending;
};

Cluster::Cluster() {
  const long launched = ranks_launched();
  if (launched <= 1) {
    return;
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  if (size_ != launched) {
    throw InputError(
        fmt::format("started as one of {} ranks, but MPI sees {}; use the mpirun of the "
                    "MPI that zmelt was built with",
                    launched, size_));
  }
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks_here_);
  MPI_Comm_free(&machine);
  outbox_ = std::make_unique<Outbox>();
}

void Cluster::send(int receiver, std::string bytes) {
  if (bytes.size() > INT32_MAX) {
    throw Error("a message between ranks would pass 2 GB; use more ranks with fewer threads");
  }
  auto& [request, kept] = outbox_->pending.emplace_back(MPI_REQUEST_NULL, std::move(bytes));
  MPI_Issend(kept.data(), static_cast<int>(kept.size()), MPI_BYTE, receiver, 0, MPI_COMM_WORLD,
             &request);
}

std::optional<Message> Cluster::receive() {
  if (!outbox_) {
    return std::nullopt;
  }
  outbox_->pending.remove_if([](auto& sending) {
    int sent = 0;
    MPI_Test(&sending.first, &sent, MPI_STATUS_IGNORE);
    return sent != 0;
  });
  int arrived = 0;
  MPI_Status status;
  // The first probe may only set a waiting message moving.
  for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  }
  if (arrived == 0) {
    return std::nullopt;
  }
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, std::string(static_cast<std::size_t>(size), '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.sender, 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

// The consensus of Hoefler, Siebert and Lumsdaine (PPoPP 2010): a rank enters the barrier once its
// own messages are received, and goes on receiving until all have entered. None is then in flight.
void Cluster::finish() {
  if (!outbox_) {
    return;
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  for (int passed = 0; passed == 0;) {
    if (!receive()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    if (barrier != MPI_REQUEST_NULL) {
      MPI_Test(&barrier, &passed, MPI_STATUS_IGNORE);
    } else if (outbox_->pending.empty()) {
      MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    }
  }
  MPI_Finalize();
  outbox_.reset();
}

void Cluster::abort(int status) {
  if (outbox_) {
    MPI_Abort(MPI_COMM_WORLD, status);
  }
}

#else

struct Cluster::Outbox {};

Cluster::Cluster() {
  if (const long launched = ranks_launched(); launched > 1) {
    throw InputError(
        fmt::format("started as one of {} ranks, but this zmelt was built without "
                    "MPI; install Open MPI and build again, or start one process",
                    launched));
  }
}

void Cluster::send(int /*receiver*/, std::string /*bytes*/) {}
std::optional<Message> Cluster::receive() { return std::nullopt; }
void Cluster::finish() {}
void Cluster::abort(int /*status*/) {}

#endif

Cluster::~Cluster() = default;

}  // namespace zmelt::runtime
