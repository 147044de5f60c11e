// Z-method runs as tasks, and their tables in the store. The dispatcher and the messages
// between ranks see only their bytes.
#pragma once

#include "runtime/campaign/batch.hpp"
#include "zmelt/runs.hpp"

namespace zmelt::runtime {

struct TemperatureCount {
  double initial_temperature_K = 0;
  std::int64_t runs = 0;
  std::int64_t melts = 0;
};

class RunBatch final : public Batch {
 public:
  /// SQL that creates the tables "runs" and "checkpoints".
  static const char* const tables;
  /// Of the table "molten_sublattices".
  static const char* const sublattice_columns;
  /// From a task's bytes to its result's.
  static std::string compute(const RunSource& source, std::string_view task, RunControl& control);
  static std::vector<TemperatureCount> count(const Database& database, const std::string& stage);

  /// It refers to both arguments.
  RunBatch(const std::string& stage, std::span<const RunKey> keys)
      : stage_(stage), keys_(keys), records_(keys.size()) {}

  std::size_t size() const override { return keys_.size(); }
  std::string task(std::size_t position) const override;
  std::string describe(std::size_t position) const override;
  void accept(std::size_t position, std::string_view result) override;
  Absent load(const Database& database) override;
  std::string checkpoint(const Database& database, std::size_t position) const override;
  void save(const Database& database, std::span<const Update> updates) const override;

  /// At each temperature, the records below the first index that is `absent`. Quick melters finish
  /// first, so any run beyond such a gap has been selected by its outcome.
  std::vector<RunRecord> take_records(std::span<const std::size_t> absent = {});

 private:
  const std::string& stage_;
  std::span<const RunKey> keys_;
  std::vector<RunRecord> records_;
};

}  // namespace zmelt::runtime
