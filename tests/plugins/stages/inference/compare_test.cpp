#include "support/catch.hpp"
#include "support/drawn_runs.hpp"

namespace zmelt::test {
namespace {

std::string compare_stage(const std::string& likelihood) {
  return R"({"name": "shapes", "plugin": "compare", "input": "runs", "likelihood": ")" +
         likelihood + R"(", "models": ["exponential", "gamma", "log-normal", "truncated-gamma"]})";
}

/// Runs `compare` on a table, and keeps what it said and wrote.
struct Compared : Analysis {
  explicit Compared(const std::string& csv, const std::string& likelihood = "censored")
      : Analysis(csv, compare_stage(likelihood)) {}
  std::vector<double> column(const std::string& name) const {
    return table("shapes/fits").column(name).numbers;
  }
  Value summary() const { return Analysis::summary("shapes"); }
};

TEST_CASE("Fits match SciPy under all three likelihoods") {
  const std::string likelihood = GENERATE("censored", "truncated", "melted-only");
  std::vector<double> bics;
  std::vector<double> means;
  for (const char* name : {"mixed-windows.csv", "../lammps-runs.csv"}) {
    const Compared compared(read_file(fixture(name)), likelihood);
    const std::vector<double> bic = compared.column("bic");
    const std::vector<double> mean = compared.column("mean_ps");
    for (std::size_t row = 0; row < bic.size(); ++row) {
      if (!std::isnan(bic[row])) {
        bics.push_back(bic[row]);
        means.push_back(mean[row]);
      }
    }
  }
  REQUIRE(bics.size() == 16);
  const Table scipy = read_csv(fixture("scipy-fits.csv"));
  const std::vector<std::string>& likelihoods = scipy.column("likelihood").texts;
  const auto first =
      static_cast<std::size_t>(std::ranges::find(likelihoods, likelihood) - likelihoods.begin());
  for (std::size_t row = 0; row < bics.size(); ++row) {
    CAPTURE(likelihood, row);
    CHECK(std::abs(bics[row] - scipy.column("bic").numbers.at(first + row)) < 1e-5);
    CHECK(means[row] == Approx(scipy.column("mean_ps").numbers.at(first + row)).epsilon(1e-4));
  }
}

TEST_CASE("Temperatures with no melt or one are reported, and leave the others' fits alone") {
  const std::string hot = "300,1,1,9\n300,1,2,9\n300,1,6,9\n300,0,,9\n";
  const Compared all(short_header + "100,0,,9\n100,0,,9\n200,0,,9\n200,1,4,9\n" + hot);
  CHECK_THAT(all.outcome.err, Catch::Contains("No run melted at T0 = 100 K") &&
                                  Catch::Contains("Only one run melted at T0 = 200 K"));
  const std::vector<double> bics = all.column("bic");
  REQUIRE(bics.size() == 12);
  CHECK(std::all_of(bics.begin(), bics.begin() + 8, [](double bic) { return std::isnan(bic); }));
  CHECK(std::vector(bics.begin() + 8, bics.end()) == Compared(short_header + hot).column("bic"));
  CHECK(all.column("rate_per_ps")[8] == Approx(3.0 / 18));
  CHECK(all.summary().at("temperatures_compared").number() == 1);
}

TEST_CASE("A single column of times is fitted as one group") {
  const Compared compared("waiting_time_ps\n1\n2\n3\n6\n");
  CHECK(std::isnan(compared.column("initial_temperature_K").at(0)));
  CHECK(compared.column("mean_ps").at(1) == Approx(3));
}

TEST_CASE("Equal waiting times give no two-parameter fit") {
  const Compared compared(short_header + "100,1,2,9\n100,1,2,9\n");
  CHECK(compared.column("mean_ps").at(0) == Approx(2));
  CHECK(std::isnan(compared.column("bic").at(1)));
  CHECK(compared.summary().at("best_model").is_null());
  CHECK_THAT(compared.outcome.err, Catch::Contains("too few distinct waiting times to fit gamma"));
}

TEST_CASE("A truncated likelihood that only levels off is neither reported nor ranked") {
  const Compared compared(short_header + "100,1,2,10\n100,1,8,10\n100,1,9,10\n100,1,9.9,10\n",
                          "truncated");
  // As the rate falls to zero, the truncated exponential becomes uniform over the window.
  CHECK(std::isnan(compared.column("bic").at(0)));
  CHECK(compared.summary().at("best_model").is_null());
  for (const double mean_ps : compared.column("mean_ps")) {
    CHECK(std::isnan(mean_ps));
  }
  CHECK_THAT(compared.outcome.err, Catch::Contains("exponential has no maximum at T0 = 100 K"));
}

TEST_CASE("The ranking puts the lowest total BIC first") {
  const Compared compared(read_file(fixture("../lammps-runs.csv")));
  const std::vector<double> bics = compared.column("bic");
  const Value summary = compared.summary();
  CHECK(summary.at("best_model").text() == "log-normal");
  CHECK(summary.at("ranking").list().front().at("bic").number() == Approx(bics[6] + bics[10]));
  CHECK(summary.at("ranking").list().back().at("model").text() == "exponential");
}

}  // namespace
}  // namespace zmelt::test
