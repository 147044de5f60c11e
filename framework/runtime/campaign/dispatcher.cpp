#include "runtime/campaign/dispatcher.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/campaign/messages.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/pipeline/json.hpp"

namespace zmelt::runtime {

using namespace std::chrono_literals;

struct Dispatcher::Request {
  std::size_t stage;
  std::size_t number;
  const std::string& name;
  Batch& batch;
  /// Positions that were not stored, of which the first `handed_out` have been.
  std::vector<std::size_t> absent = {};
  std::size_t handed_out = 0;
  std::size_t finished = 0;
  bool resumes = false;
  std::vector<Update> unstored = {};
  Stopwatch since_start = {};
  Stopwatch since_commit = {};
  std::string failure = {};
  bool abandoned = false;

  std::size_t left() const { return absent.size() - finished; }
};

Dispatcher::Dispatcher(const Pipeline& pipeline, Store& store, Cluster* cluster, int threads,
                       double checkpoint_interval_s)
    : pipeline_(pipeline),
      store_(store),
      cluster_(cluster),
      pool_(pipeline, threads, checkpoint_interval_s),
      ranks_(cluster == nullptr ? 1 : static_cast<std::size_t>(cluster->size())) {}

std::vector<std::size_t> Dispatcher::load(Batch& batch, Progress& progress) const {
  Absent absent = store_.load(batch);
  if (absent.damaged > 0) {
    progress.warn(fmt::format("{}: {} stored result{} damaged or altered, and not used.",
                              store_.database().path(), absent.damaged,
                              absent.damaged == 1 ? " is" : "s are"));
  }
  return std::move(absent.positions);
}

void Dispatcher::complete(std::size_t stage, Batch& batch, Progress& progress) {
  const PlannedStage& planned = pipeline_.stages[stage];
  Request request{stage, ++batches_, planned.setup.name, batch, load(batch, progress)};
  if (request.absent.empty()) {
    return;
  }
  store_.open_campaign(request.name, planned.physics);
  request.resumes = store_.checkpoints(request.name) > 0;
  try {
    work_through(request, progress);
  } catch (...) {
    cancel(request);
    throw;
  }
}

void Dispatcher::work_through(Request& request, Progress& progress) {
  // Committing twice a second keeps a finished task durable well within two.
  constexpr double commit_interval_s = 0.5;
  const auto total = static_cast<double>(request.batch.size());
  bool announced = false;
  while (request.left() > 0) {
    if (!mismatch_.empty() || !request.failure.empty() || request.abandoned || stop_requested()) {
      wind_down(request);
    }
    progress.update(total - static_cast<double>(request.left()), total);
    hand_out(request);
    gather(request);
    if (request.since_commit.elapsed_s() >= commit_interval_s &&
        (!std::exchange(announced, true) || !request.unstored.empty())) {
      commit(request);
    }
  }
  commit(request);
}

void Dispatcher::hand_out(Request& request) {
  ranks_[0].queue_depth = pool_.queue_depth();
  for (std::size_t rank = 0; rank < ranks_.size(); ++rank) {
    // Near the end, no rank may queue up more than its share of what is left.
    const std::size_t share =
        1 + (request.absent.size() - request.handed_out) / (2 * ranks_.size());
    Orders orders;
    while (ranks_[rank].assigned < ranks_[rank].queue_depth && orders.jobs.size() < share &&
           request.handed_out < request.absent.size()) {
      const std::size_t position = request.absent[request.handed_out++];
      orders.jobs.push_back(
          {request.stage, request.number, position, request.batch.task(position),
           request.resumes ? request.batch.checkpoint(store_.database(), position) : ""});
      ++ranks_[rank].assigned;
    }
    if (rank == 0) {
      for (Job& job : orders.jobs) {
        pool_.submit(std::move(job));
      }
    } else if (!orders.jobs.empty()) {
      cluster_->send(static_cast<int>(rank), bytes::encode(orders));
    }
  }
}

void Dispatcher::gather(Request& request) {
  bool busy = request.handed_out < request.absent.size() && !request.abandoned &&
              std::ranges::any_of(ranks_, [](const Rank& r) { return r.assigned < r.queue_depth; });
  while (std::optional<Message> message =
             cluster_ == nullptr ? std::nullopt : cluster_->receive()) {
    auto report = bytes::decode<Report>(message->bytes);
    if (!report.physics.empty()) {
      const Value theirs = parse_json(report.physics, "a rank's physics");
      if (const std::string differences = pipeline_.differences_from(theirs);
          !differences.empty()) {
        mismatch_ = fmt::format("rank {} has read other physics than rank 0:\n{}", message->sender,
                                differences);
        continue;
      }
    }
    Rank& rank = ranks_.at(static_cast<std::size_t>(message->sender));
    rank.queue_depth = report.queue_depth;
    take(request, rank, std::move(report.events));
    busy = true;
  }
  // MPI's own waiting spins, which would take a core from the tasks.
  take(request, ranks_[0], pool_.collect(busy ? 0ms : ranks_.size() > 1 ? 2ms : 20ms));
}

void Dispatcher::take(Request& request, Rank& from, std::vector<Event> events) {
  for (Event& event : events) {
    from.assigned -= event.kind == Event::Kind::checkpoint ? 0 : 1;
    // A task of a batch that failed may end only during the next.
    if (event.batch != request.number) {
      continue;
    }
    switch (event.kind) {
      case Event::Kind::checkpoint:
        if (!event.bytes.empty()) {
          request.unstored.push_back({event.position, std::move(event.bytes)});
        }
        break;
      case Event::Kind::finished:
        request.batch.accept(event.position, event.bytes);
        request.unstored.push_back({event.position});
        ++request.finished;
        break;
      case Event::Kind::failed:
        if (request.failure.empty()) {
          request.failure = request.batch.describe(event.position) + ": " + event.bytes;
        }
        break;
      case Event::Kind::abandoned:
        request.abandoned = true;
        break;
    }
  }
}

void Dispatcher::commit(Request& request) {
  const double seconds_left =
      request.since_start.elapsed_s() * static_cast<double>(request.left()) /
      (request.finished > 0 ? static_cast<double>(request.finished) : missing);
  store_.commit(request.name, request.batch, request.unstored, request.left(), seconds_left);
  request.unstored.clear();
  request.since_commit = Stopwatch();
}

void Dispatcher::cancel(const Request& request) {
  pool_.cancel(request.number);
  for (std::size_t rank = 1; rank < ranks_.size(); ++rank) {
    cluster_->send(static_cast<int>(rank),
                   bytes::encode(Orders{.cancelled_batch = request.number}));
  }
}

void Dispatcher::wind_down(Request& request) {
  request.abandoned = true;
  cancel(request);
  // What has finished is stored first: a launcher's SIGKILL may follow its SIGTERM closely.
  gather(request);
  commit(request);
  const Stopwatch waiting;
  while (std::ranges::any_of(ranks_, [](const Rank& rank) { return rank.assigned > 0; }) &&
         waiting.elapsed_s() < 0.7) {
    gather(request);
  }
  commit(request);
  if (!mismatch_.empty() || !request.failure.empty()) {
    throw Error(mismatch_.empty() ? request.failure : mismatch_);
  }
  throw Interrupted();
}

}  // namespace zmelt::runtime
