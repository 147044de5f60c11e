#include "potential_files/sw_file.hpp"

#include "support/catch.hpp"
#include "zmelt/error.hpp"

namespace zmelt::potential_files {
namespace {

SwFile sw_from(const std::string& contents) {
  text::LineReader lines("x.sw", contents);
  return read_sw_file(lines);
}

const std::string numbers = " 2 2.1 1.8 21 1.2 -0.3 7 0.6 4 0 0\n";

TEST_CASE("A .sw entry may go on over several lines, and may be in kcal/mol") {
  const SwFile file = sw_from(
      "# UNITS: real\r\nSi\r\nSi Si 23.060549 2.1 # more\r\n\r\n1.8 21 1.2 -0.3 7 0.6 4 0 0");
  CHECK(file.elements == std::vector<std::string>{"Si"});
  CHECK(file.entry(0, 0, 0).epsilon_eV == Approx(1));
  CHECK(file.entry(0, 0, 0).cutoff_A() == Approx(3.78));
  CHECK_THROWS_WITH(sw_from("Ga N N" + numbers).entry(1, 0, 0),
                    Catch::Contains("no entry for \"N Ga Ga\""));
}

TEST_CASE("A faulty .sw file is refused with its line and the cause") {
  const auto [contents, message] = GENERATE(table<std::string, std::string>(
      {{"# nothing\n", "line 1: the file ends before its first entry"},
       {"Si Si Si 2 2.1\n", "line 1: the file ends before the parameter a"},
       {"Si Si Si 2 2.1 1.8 21 1.2 -0.3 7 0.6 4 0\nC C C" + numbers,
        R"(line 2: the parameter tol is "C")"},
       {"Si Si Si 2 2.1 1.8 21 1.2 -0.3 7 0.6 4 0 0 5\n", R"(line 1: "5" follows the 11 numbers)"},
       {"Si Si Si" + numbers + "1 2 3\n", "line 2: expected an element"},
       {"Si Si Si" + numbers + "Si Si Si" + numbers, "line 2: an earlier entry"},
       {"Si Si Si 2,1" + numbers, "write a decimal point"},
       {"Si Si Si -2" + numbers, "only costheta0 may be negative"}}));
  CHECK_THROWS_WITH(sw_from(contents), Catch::Contains("x.sw: ") && Catch::Contains(message));
}

}  // namespace
}  // namespace zmelt::potential_files
