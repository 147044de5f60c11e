// The run store: every finished run of an output folder, in SQLite. docs/campaigns.md has its
// tables.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "runtime/campaign/sqlite.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::runtime {

inline constexpr const char* store_file_name = "runs.sqlite";

/// A run that has ended, or the state of one that has not.
struct StoreUpdate {
  RunKey key;
  std::optional<RunRecord> record;
  std::string checkpoint;
};

struct TemperatureCount {
  double initial_temperature_K = 0;
  std::int64_t runs = 0;
  std::int64_t melts = 0;
};

struct CampaignStatus {
  std::string stage;
  std::int64_t runs_left = 0;
  /// As last estimated; `missing` if it never was.
  double seconds_left = missing;
  std::int64_t checkpoints = 0;
  std::vector<TemperatureCount> temperatures = {};
};

class Store {
 public:
  enum class Use { run, look };

  /// Use::run creates the store if there is none, and checks it for damage. Throws InputError for a
  /// store that is damaged or of a newer format, and does not touch it.
  Store(const std::filesystem::path& folder, Use use);

  /// Throws InputError, naming each difference, if the stage has runs of other physics.
  void require_physics(const std::string& stage, const Value& physics) const;
  void open_campaign(const std::string& stage, const Value& physics);

  /// Fills in the records of the stored keys, and returns the positions of the others.
  std::vector<std::size_t> load(const std::string& stage, std::span<const RunKey> keys,
                                std::span<RunRecord> records) const;
  /// Those that this version of zmelt wrote.
  std::vector<StoreUpdate> checkpoints(const std::string& stage) const;
  /// All or nothing, and on disk when it returns.
  void commit(const std::string& stage, std::span<const StoreUpdate> updates, std::size_t runs_left,
              double seconds_left);

  std::vector<CampaignStatus> status() const;

 private:
  std::int64_t pragma(const char* sql) const;

  Database database_;
  bool blank_ = false;
};

}  // namespace zmelt::runtime
