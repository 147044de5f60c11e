// Stores of earlier releases, and stores that are damaged.
#include <random>

#include "support/campaign.hpp"
#include "support/catch.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// A campaign that starts with a released store. Those of formats 2 to 4 also have the tasks of a
/// stage "point", which finds no melting point.
class Released : public Campaign {
 public:
  explicit Released(int format) : Campaign(fixture(format, "pipeline.json")) {
    scratch.write("out/runs.sqlite", fixture(format, "runs.sqlite"));
    // That table is all that format 3 added.
    if (format == 2) {
      query("DROP TABLE molten_sublattices; PRAGMA user_version = 2");
    }
  }

  static std::string fixture(int format, const std::string& file) {
    return read_file(
        source_path(fmt::format("tests/data/store/format-{}/{}", format == 2 ? 3 : format, file)));
  }

  /// One stage's file, after a run with these arguments.
  std::string output(const std::string& file, const std::vector<std::string>& arguments) const {
    std::filesystem::remove(scratch.path("out/" + file));
    run(arguments);
    return read_file(scratch.path("out/" + file));
  }
};

void check_has_columns_of(const std::string& expected_csv, const std::string& found_csv) {
  const Table found = parse_csv(found_csv);
  for (const Column& column : parse_csv(expected_csv).columns) {
    Table one("", {});
    one.columns = {column};
    Table other = one;
    other.columns = {found.column(column.name)};
    CHECK(one.csv() == other.csv());
  }
}

TEST_CASE("A store of each format opens whole, and is migrated whole once there is more to store") {
  const int format = GENERATE(1, 2, 3, 4);
  CAPTURE(format);
  const Released campaign(format);
  const std::string before = read_file(campaign.store());
  const std::string task_sizes =
      "SELECT count(*) + total(length(task) + length(result)) FROM tasks";
  const std::int64_t old_tasks = std::max<std::int64_t>(campaign.query(task_sizes), 0);
  const std::string table = campaign.output("melts/runs.csv", {"--partial"});
  check_has_columns_of(Released::fixture(format, "runs.csv"), table);
  CHECK_THAT(run_zmelt({"status", campaign.scratch.path("out")}).out, Contains("12 of 12 runs"));
  CHECK((read_file(campaign.store()) == before));

  const Outcome more = campaign.run({"--set", "/stages/melts/runs=5"});
  CHECK_THAT(more.err, !Contains("damaged"));
  CHECK(campaign.query("PRAGMA user_version") == 4);
  CHECK(campaign.stored() == 15);
  CHECK(campaign.output("melts/runs.csv", {"--partial"}) == table);
  if (format == 2 || format == 3) {
    CHECK_THAT(more.err, Contains("from method 1") && Contains("stay in the store"));
    CHECK(campaign.query(task_sizes + " WHERE method = 1") == old_tasks);
    CHECK(campaign.query("SELECT count(*) FROM tasks WHERE method = 2") > 0);
  }
}

TEST_CASE("A task of another method is not used", "[long]") {
  const Released campaign(4);
  const std::int64_t tasks = campaign.query("SELECT count(*) FROM tasks");
  campaign.rewrite("UPDATE tasks SET method = 1, result = '{}'");
  CHECK_THAT(campaign.run().err, Contains("there is no melting point"));
  CHECK(campaign.query("SELECT count(*) FROM tasks WHERE result = '{}'") == tasks);
  CHECK(campaign.query("SELECT count(*) FROM tasks WHERE method = 2") > 0);
}

TEST_CASE("A run or a task that has been altered is computed again, with a warning", "[long]") {
  const Campaign campaign(Released::fixture(4, "pipeline.json"));
  const auto outputs = [&] {
    return read_file(campaign.scratch.path("out/melts/runs.csv")) +
           read_file(campaign.scratch.path("out/point/summary.json"));
  };
  campaign.run();
  const std::string expected = outputs();
  for (const char* damage :
       {"UPDATE runs SET waiting_time_ps = 0.812 WHERE run = 1",
        "UPDATE runs SET trace_K = zeroblob(length(trace_K)) WHERE run = 0",
        "INSERT INTO molten_sublattices VALUES ('melts', 14000, 2, 'Ar')",
        "UPDATE tasks SET result = '{}'",
        R"(UPDATE tasks SET result = replace(result, '"steps":', '"steps":1'))"}) {
    CAPTURE(damage);
    campaign.query(damage);
    CHECK_THAT(campaign.run().err, Contains("runs.sqlite") && Contains("damaged or altered"));
    CHECK(outputs() == expected);
    CHECK_THAT(campaign.run().err, !Contains("damaged"));
  }
}

TEST_CASE("Results whose physics is not on record are refused, and the advice works", "[long]") {
  const auto [format, damage] = GENERATE(table<int, std::string>(
      {{3, "DELETE FROM campaigns"},
       {4, "DELETE FROM campaigns WHERE stage = 'point'"},
       {4, R"(UPDATE campaigns SET physics = replace(physics, '"seed":1', '"seed":3'))"}}));
  const Released campaign(format);
  campaign.query(damage);
  const std::string before = read_file(campaign.store());
  const Outcome refused = campaign.run(format == 3 ? std::vector<std::string>{"--set", "/seed=3"}
                                                   : std::vector<std::string>());
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Contains("physics is missing or altered") && Contains("--fresh"));
  CHECK(parse_csv(campaign.output("melts/runs.csv", {"--fresh"})).rows() == 12);
  CHECK((read_file(campaign.scratch.path("out/previous.1/runs.sqlite")) == before));
}

TEST_CASE("No flipped bit of a store changes a result in silence", "[long]") {
  const Campaign campaign(sized_campaign(30));
  const std::string table = campaign.table();
  const std::string intact = read_file(campaign.store());
  std::mt19937 random(1);
  int recomputed = 0;
  for (int flips = 0; flips < 300;) {
    std::string bytes = intact;
    // Most of the file is unused, and zero.
    char& byte = bytes[random() % bytes.size()];
    if (byte == 0) {
      continue;
    }
    ++flips;
    byte = static_cast<char>(byte ^ (1 << random() % 8));
    campaign.scratch.write("out/runs.sqlite", bytes);
    const Outcome outcome = campaign.run();
    CAPTURE(&byte - bytes.data(), outcome.err);
    if (outcome.status == 0) {
      REQUIRE(read_file(campaign.scratch.path("out/melts/runs.csv")) == table);
      recomputed += outcome.err.find("damaged or altered") != std::string::npos ? 1 : 0;
    } else {
      REQUIRE(outcome.status <= 2);
      REQUIRE_THAT(outcome.err, Contains("runs.sqlite"));
    }
  }
  CHECK(recomputed > 100);
}

}  // namespace
}  // namespace zmelt::test
