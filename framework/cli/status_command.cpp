#include <fmt/format.h>

#include <cmath>

#include "cli/commands.hpp"
#include "runtime/campaign/run_batch.hpp"
#include "runtime/campaign/store.hpp"
#include "runtime/campaign/task_batch.hpp"
#include "runtime/execution/folder.hpp"
#include "runtime/execution/progress.hpp"

namespace zmelt::cli {
namespace {

void print_campaign(const runtime::Store& store, const runtime::CampaignStatus& campaign,
                    bool running) {
  const auto temperatures = runtime::RunBatch::count(store.database(), campaign.stage);
  std::int64_t runs = 0;
  std::int64_t melts = 0;
  for (const runtime::TemperatureCount& count : temperatures) {
    runs += count.runs;
    melts += count.melts;
  }
  const auto by_method = runtime::TaskBatch::count(store.database(), campaign.stage);
  const std::int64_t tasks = by_method.empty() ? 0 : by_method.rbegin()->second;
  if (tasks > 0) {
    fmt::print("\n{}: {} of the {} tasks planned so far have finished", campaign.stage, tasks,
               tasks + campaign.runs_left);
  } else {
    fmt::print("\n{}: {} of {} runs finished, {} melted", campaign.stage, runs,
               runs + campaign.runs_left, melts);
  }
  if (campaign.checkpoints > 0) {
    fmt::print(", {} more at a checkpoint", campaign.checkpoints);
  }
  if (campaign.runs_left > 0 && std::isfinite(campaign.seconds_left)) {
    fmt::print("; about {} left{}{}", runtime::format_duration(campaign.seconds_left),
               tasks > 0 ? " for those" : "", running ? "" : " once resumed");
  }
  fmt::print("\n");
  constexpr std::size_t most_rows = 50;
  if (!temperatures.empty() && temperatures.size() <= most_rows) {
    fmt::print("{:>12}{:>10}{:>10}\n", "T0 (K)", "runs", "melted");
    for (const runtime::TemperatureCount& count : temperatures) {
      fmt::print("{:>12.7g}{:>10}{:>10}\n", count.initial_temperature_K, count.runs, count.melts);
    }
  }
}

}  // namespace

void status_command(const std::string& folder) {
  std::error_code unreadable;
  if (!std::filesystem::exists(std::filesystem::path(folder) / runtime::store_file_name,
                               unreadable)) {
    throw InputError(
        fmt::format("{}: there is no {} here; name the --out folder of a pipeline that "
                    "simulates",
                    folder, runtime::store_file_name));
  }
  const bool running = runtime::is_in_use(folder);
  const runtime::Store store(folder, runtime::Store::Use::look);
  const auto campaigns = store.status();
  fmt::print("{}: {}\n", folder, running ? "running" : "not running");
  for (const runtime::CampaignStatus& campaign : campaigns) {
    print_campaign(store, campaign, running);
  }
}

}  // namespace zmelt::cli
