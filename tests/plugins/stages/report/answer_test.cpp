// What the reports of real analyses put first, and how they name and colour models.
#include <map>
#include <regex>
#include <set>
#include <sstream>

#include "support/catch.hpp"
#include "support/drawn_runs.hpp"
#include "zmelt/interval.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

const Analysis& study() {
  static const Analysis analysis(read_file(source_path("pipelines/data/argon-runs.csv")), R"(
      {"name": "point", "plugin": "melting-point", "input": "runs"},
      {"name": "curve", "plugin": "z-curve", "input": "runs", "resamples": 100},
      {"plugin": "compare", "input": "runs"},
      {"name": "alfe", "plugin": "infer", "input": "runs", "distribution": "exponential", "law": "alfe"},
      {"name": "one", "plugin": "infer", "input": "runs", "distribution": "log-normal",
       "law": {"plugin": "bezier", "degree": 2}, "effective_samples": 100},
      {"name": "two", "plugin": "infer", "input": "runs", "distribution": "gamma",
       "law": {"plugin": "bezier", "degree": 2}, "max_steps": 100},
      {"plugin": "report"})");
  return analysis;
}

/// The colour of each series that a figure's script draws, by its label.
std::multimap<std::string, std::string> colours_in(const std::string& figure) {
  const std::string stem = study().output("report/figures/" + figure);
  std::vector<std::string> labels;
  std::istringstream data(read_file(stem + ".dat"));
  for (std::string line; std::getline(data, line);) {
    if (line.starts_with("# series: ")) {
      labels.push_back(line.substr(10));
    }
  }
  const std::string script = read_file(stem + ".gp");
  const std::regex clause(R"(data index (\d+) using 1:2 with (?:lines|points) ls (\d+))");
  std::multimap<std::string, std::string> colours;
  for (std::sregex_iterator each(script.begin(), script.end(), clause), end; each != end; ++each) {
    const std::string definition = "colour" + each->str(2) + " = 0x";
    colours.emplace(labels.at(std::stoul(each->str(1))),
                    script.substr(script.find(definition) + definition.size(), 6));
  }
  return colours;
}

TEST_CASE("A model has one name and one colour, in every figure and in the ranking") {
  std::map<std::string, std::set<std::string>> colours;
  for (const char* figure : {"inverse-root-mean", "melt-frequency", "mean-waiting-time",
                             "distribution-parameters", "compare-histograms", "compare-survival"}) {
    for (const auto& [label, colour] : colours_in(figure)) {
      colours[std::regex_replace(label, std::regex("runs, fitted as |, BIC .*"), "")].insert(
          colour);
    }
  }
  colours.erase("runs");
  colours.erase("kernel estimate");
  const std::string page = read_file(study().output("report/index.html"));
  std::set<std::string> distinct;
  for (const std::string model :
       {"alfe", "one (bezier)", "two (bezier)", "exponential", "gamma", "log-normal"}) {
    CAPTURE(model);
    REQUIRE(colours[model].size() == 1);
    distinct.insert(*colours[model].begin());
    CHECK_THAT(page, Contains("<tr><td class=\"text\">" + model + "</td>"));
  }
  CHECK(colours.size() == 6);
  CHECK(distinct.size() == 6);
}

TEST_CASE("The page opens with the melting point to quote, its figure and the one final ranking") {
  const std::string page = read_file(study().output("report/index.html"));
  const std::string first = page.substr(0, page.find("</section>"));
  CHECK_THAT(first, Contains("<b>point</b>. <b>Quote it</b>") && Contains("<b>curve:</b>") &&
                        Contains("id=\"figure-melting-point\"") && Contains("T<sub>m</sub>") &&
                        Contains("the best of 3 laws"));
  CHECK(page.find("Laws by BIC") == page.rfind("Laws by BIC"));
  CHECK_THAT(page, Contains("T₀ = ") && Contains("ps⁻¹") && !Contains("T0 = "));
  // Only the last chains have not converged.
  CHECK_THAT(page, Contains("<details><summary>Diagnostics of one") &&
                       Contains("<details open><summary>Diagnostics of two"));
}

TEST_CASE("The error bar of a mean within a window stays within the window") {
  const std::string data = read_file(study().output("report/figures/mean-waiting-time.dat"));
  std::istringstream rows(data.substr(data.find("low; high", data.find("# series: runs\n")) + 9));
  int points = 0;
  for (double x = 0, y = 0, low = 0, high = 0; rows >> x >> y >> low >> high; ++points) {
    CHECK((0 < low && low < y && y < high && high < 50));
  }
  CHECK(points == 24);
}

TEST_CASE("Digits follow the uncertainty") {
  CHECK(Interval{992.55, 933.17, 1046.5}.in_words("K") == "993 K (933 to 1047)");
  CHECK(Interval{1330.26, 1325.31, 1335.2}.in_words("K") == "1330 K (1325 to 1335)");
  CHECK(Interval{96.442, 96.231, 96.653}.in_words("K") == "96.44 K (96.23 to 96.65)");
  CHECK(Interval{2667.5, 1623.1, 4611.9}.in_words("ps") == "2700 ps (1600 to 4600)");
  CHECK(Interval{-3.0214e-5, -3.441e-5, -2.68e-5}.in_words("") ==
        "-3.0e-05 (-3.4e-05 to -2.7e-05)");
  CHECK(Interval{0.5123, 0.0312, 870.44}.in_words("") == "0.5 (0.03 to 870)");
}

}  // namespace
}  // namespace zmelt::test
