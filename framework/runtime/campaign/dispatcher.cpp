#include "runtime/campaign/dispatcher.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/campaign/messages.hpp"
#include "runtime/execution/interrupt.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/physics.hpp"

namespace zmelt::runtime {

using namespace std::chrono_literals;

struct Dispatcher::Request {
  std::size_t stage;
  const std::string& name;
  std::span<const RunKey> keys;
  std::vector<RunRecord> records;
  /// Positions that were not stored, of which the first `handed_out` have been.
  std::vector<std::size_t> absent = {};
  std::size_t handed_out = 0;
  std::size_t finished = 0;
  std::map<RunKey, std::string> checkpoints = {};
  std::vector<StoreUpdate> unstored = {};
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
      pool_(pipeline.run_sources(), threads, checkpoint_interval_s),
      ranks_(cluster == nullptr ? 1 : static_cast<std::size_t>(cluster->size())) {}

std::vector<RunRecord> Dispatcher::simulate(std::size_t stage, std::span<const RunKey> keys,
                                            Progress& progress) {
  const PlannedStage& planned = pipeline_.stages[stage];
  Request request{stage, planned.setup.name, keys, std::vector<RunRecord>(keys.size())};
  request.absent = store_.load(request.name, keys, request.records);
  if (request.absent.empty()) {
    return std::move(request.records);
  }
  store_.open_campaign(request.name, planned.physics);
  for (StoreUpdate& saved : store_.checkpoints(request.name)) {
    request.checkpoints[saved.key] = std::move(saved.checkpoint);
  }
  // Committing twice a second keeps a finished run durable well within two.
  constexpr double commit_interval_s = 0.5;
  bool announced = false;
  while (request.left() > 0) {
    if (!request.failure.empty() || request.abandoned || stop_requested()) {
      wind_down(request);
    }
    progress.update(static_cast<double>(keys.size() - request.left()),
                    static_cast<double>(keys.size()));
    hand_out(request);
    gather(request);
    if (request.since_commit.elapsed_s() >= commit_interval_s &&
        (!std::exchange(announced, true) || !request.unstored.empty())) {
      commit(request);
    }
  }
  commit(request);
  return std::move(request.records);
}

void Dispatcher::hand_out(Request& request) {
  ranks_[0].appetite = pool_.appetite();
  for (std::size_t rank = 0; rank < ranks_.size(); ++rank) {
    // Near the end, no rank may queue up more than its share of what is left.
    const std::size_t share =
        1 + (request.absent.size() - request.handed_out) / (2 * ranks_.size());
    Orders orders;
    while (ranks_[rank].in_hand < ranks_[rank].appetite && orders.jobs.size() < share &&
           request.handed_out < request.absent.size()) {
      const std::size_t position = request.absent[request.handed_out++];
      Job& job = orders.jobs.emplace_back(Job{request.stage, position, request.keys[position]});
      if (auto saved = request.checkpoints.extract(job.key)) {
        job.checkpoint = std::move(saved.mapped());
      }
      ++ranks_[rank].in_hand;
    }
    if (rank == 0) {
      for (Job& job : orders.jobs) {
        pool_.submit(std::move(job));
      }
    } else if (!orders.jobs.empty()) {
      cluster_->send(static_cast<int>(rank), encode(std::move(orders)));
    }
  }
}

void Dispatcher::gather(Request& request) {
  bool busy = request.handed_out < request.absent.size() && !request.abandoned &&
              std::ranges::any_of(ranks_, [](const Rank& r) { return r.in_hand < r.appetite; });
  while (std::optional<Message> message =
             cluster_ == nullptr ? std::nullopt : cluster_->receive()) {
    Report report = decode_report(message->bytes);
    if (!report.physics.empty()) {
      const std::string differences =
          describe_differences(pipeline_.physics(), parse_json(report.physics, "a rank's physics"));
      if (!differences.empty()) {
        request.failure = fmt::format("rank {} has read other physics than rank 0:\n{}",
                                      message->sender, differences);
        continue;
      }
    }
    Rank& rank = ranks_.at(static_cast<std::size_t>(message->sender));
    rank.appetite = report.appetite;
    take(request, rank, std::move(report.events));
    busy = true;
  }
  // MPI's own waiting spins, which would take a core from the runs.
  take(request, ranks_[0], pool_.collect(busy ? 0ms : ranks_.size() > 1 ? 2ms : 20ms));
}

void Dispatcher::take(Request& request, Rank& from, std::vector<Event> events) {
  for (Event& event : events) {
    const RunKey& key = request.keys[event.position];
    from.in_hand -= event.kind == Event::Kind::checkpoint ? 0 : 1;
    switch (event.kind) {
      case Event::Kind::checkpoint:
        request.unstored.push_back({key, std::nullopt, std::move(event.bytes)});
        break;
      case Event::Kind::finished:
        request.unstored.push_back({key, event.record, ""});
        request.records[event.position] = std::move(event.record);
        ++request.finished;
        break;
      case Event::Kind::failed:
        request.failure = request.failure.empty() ? event.bytes : request.failure;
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
  store_.commit(request.name, request.unstored, request.left(), seconds_left);
  request.unstored.clear();
  request.since_commit = Stopwatch();
}

void Dispatcher::wind_down(Request& request) {
  request.abandoned = true;
  pool_.stop();
  for (std::size_t rank = 1; rank < ranks_.size(); ++rank) {
    cluster_->send(static_cast<int>(rank), encode(Orders{Orders::Kind::stop}));
  }
  // What has finished is stored first: a launcher's SIGKILL may follow its SIGTERM closely.
  gather(request);
  commit(request);
  const Stopwatch waiting;
  while (std::ranges::any_of(ranks_, [](const Rank& rank) { return rank.in_hand > 0; }) &&
         waiting.elapsed_s() < 0.7) {
    gather(request);
  }
  commit(request);
  if (!request.failure.empty()) {
    throw Error(request.failure);
  }
  throw Interrupted();
}

std::vector<RunRecord> Dispatcher::stored_sequences(std::size_t stage,
                                                    std::span<const RunKey> keys) const {
  std::vector<RunRecord> records(keys.size());
  std::map<double, std::int64_t> first_gap;
  for (const std::size_t position :
       store_.load(pipeline_.stages[stage].setup.name, keys, records)) {
    const RunKey& key = keys[position];
    std::int64_t& gap = first_gap.try_emplace(key.initial_temperature_K, key.index).first->second;
    gap = std::min(gap, key.index);
  }
  std::vector<RunRecord> kept;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto gap = first_gap.find(keys[i].initial_temperature_K);
    if (gap == first_gap.end() || keys[i].index < gap->second) {
      kept.push_back(std::move(records[i]));
    }
  }
  return kept;
}

}  // namespace zmelt::runtime
