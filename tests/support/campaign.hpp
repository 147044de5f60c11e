// Runs a campaign as a user would, and looks into its store.
#pragma once

#include <fmt/format.h>
#include <sqlite3.h>

#include <chrono>
#include <thread>

#include "runtime/campaign/checksums.hpp"
#include "support/catch.hpp"
#include "support/synthetic.hpp"

namespace zmelt::test {

/// A campaign in its own folder.
class Campaign {
 public:
  explicit Campaign(const std::string& pipeline) : file_(scratch.write("p.json", pipeline)) {}

  std::vector<std::string> command(const std::vector<std::string>& arguments = {},
                                   std::vector<std::string> launcher = {}) const {
    launcher.insert(launcher.end(), {zmelt_path(), "run", file_, "--out", scratch.path("out")});
    launcher.insert(launcher.end(), arguments.begin(), arguments.end());
    return with_synthetic(launcher);
  }
  Outcome run(const std::vector<std::string>& arguments = {},
              const std::vector<std::string>& launcher = {}) const {
    return Process(command(arguments, launcher)).wait();
  }
  /// Runs to the end, and returns runs.csv.
  std::string table(const std::vector<std::string>& arguments = {},
                    const std::vector<std::string>& launcher = {}) const {
    const Outcome outcome = run(arguments, launcher);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return read_file(scratch.path("out/melts/runs.csv"));
  }

  std::string store() const { return scratch.path("out/runs.sqlite"); }
  /// The first value that the SQL gives; −1 if there is none, or no store yet.
  std::int64_t query(const std::string& sql) const {
    sqlite3* database = nullptr;
    std::int64_t value = -1;
    sqlite3_open_v2(store().c_str(), &database, SQLITE_OPEN_READWRITE, nullptr);
    sqlite3_busy_timeout(database, 10000);
    const auto keep = [](void* out, int /*count*/, char** cells, char** /*names*/) {
      *static_cast<std::int64_t*>(out) = std::atoll(cells[0]);
      return 0;
    };
    sqlite3_exec(database, sql.c_str(), keep, &value, nullptr);
    sqlite3_close(database);
    return value;
  }
  /// Changes the store as though zmelt had written it so, with its checksums.
  void rewrite(const std::string& sql) const {
    const runtime::Database database(store(), false);
    database.execute(sql);
    runtime::set_all_checksums(database);
  }
  std::int64_t stored() const { return query("SELECT count(*) FROM runs"); }
  void wait_for_rows(const std::string& table) const {
    for (int tries = 0; query("SELECT count(*) FROM " + table) <= 0; ++tries) {
      REQUIRE(tries < 3000);
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  }

  Scratch scratch;

 private:
  std::string file_;
};

inline std::vector<std::string> mpirun(int ranks) {
  // Open MPI keeps memory to the end, which is not ours to free.
  return {"env", "ASAN_OPTIONS=detect_leaks=0", "mpirun", "--allow-run-as-root", "--oversubscribe",
          "-n",  std::to_string(ranks)};
}

inline std::string sized_campaign(int runs, int pause_us = 0, const std::string& system = "") {
  return synthetic_pipeline(
      fmt::format(R"("initial_temperatures_K": [13000, 14000], "runs": {}, "window_ps": 4,
                     "settle_ps": 0.4)",
                  runs),
      "", fmt::format(R"(, "pause_us": {}{})", pause_us, system));
}

}  // namespace zmelt::test
