// The run store: every finished run and task of an output folder, in SQLite. docs/campaigns.md has
// its tables.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runtime/campaign/batch.hpp"
#include "runtime/pipeline/physics.hpp"

namespace zmelt::runtime {

inline constexpr const char* store_file_name = "runs.sqlite";

struct CampaignStatus {
  std::string stage;
  std::int64_t runs_left = 0;
  /// As last estimated; `missing` if it never was.
  double seconds_left = missing;
  std::int64_t checkpoints = 0;
};

class Store {
 public:
  enum class Use { run, look };

  /// Use::run creates the store if there is none, and checks it for damage. Throws InputError for a
  /// store that is damaged or of a newer format, and does not touch it.
  Store(const std::filesystem::path& folder, Use use);

  /// Throws InputError, naming each difference, if the stage has runs of other physics, or if
  /// the store no longer says what physics they have.
  void require_physics(const std::string& stage, const Physics& physics) const;
  /// Brings a store of an older format up to date first.
  void open_campaign(const std::string& stage, const Physics& physics);

  /// Batch::load, on one state of the store.
  Absent load(Batch& batch) const;
  std::int64_t checkpoints(const std::string& stage) const;
  /// All or nothing, and on disk when it returns.
  void commit(const std::string& stage, const Batch& batch, std::span<const Update> updates,
              std::size_t runs_left, double seconds_left);
  const Database& database() const { return database_; }

  std::vector<CampaignStatus> status() const;

 private:
  void migrate(std::int64_t format);

  Database database_;
  bool blank_ = false;
};

}  // namespace zmelt::runtime
