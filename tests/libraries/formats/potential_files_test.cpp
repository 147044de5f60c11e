#include "potential_files/eam_file.hpp"
#include "potential_files/pair_table.hpp"
#include "potential_files/potential_file.hpp"
#include "potential_files/three_body_file.hpp"
#include "support/catch.hpp"

namespace zmelt::potential_files {
namespace {

EamFile eam_from(const std::string& contents) {
  text::LineReader lines("file", contents);
  return read_eam_file(lines);
}

PairTable pair_table_from(const std::string& contents) {
  text::LineReader lines("file", contents);
  return read_pair_table(lines, "B");
}

/// One line of five equal values for each digit.
std::string flat_tables(const std::string& digits) {
  std::string lines;
  for (const char digit : digits) {
    lines += std::string{digit, ' ', digit, ' ', digit, ' ', digit, ' ', digit, '\n'};
  }
  return lines;
}

const std::string one_element = "\n\n\n1 A\n5 0.1 5 1 4\n1 10 4 fcc\n";
const std::string two_elements = "\n\n\n2 A B\n5 0.1 5 1 4\n1 10 4 fcc\n";

TEST_CASE("Setfl and Finnis-Sinclair files are told apart by their content") {
  const std::string second =
      GENERATE("2 20 4 bcc\n", "2 20\n", "0 20 4 none\n", "2.0 20 4 1\n", "B 20 0 0 0\n");
  const std::string contents =
      GENERATE_COPY(two_elements + flat_tables("10") + second + flat_tables("23004"),
                    two_elements + flat_tables("100") + second + flat_tables("203004"));
  const EamElement element = eam_from(contents).elements.at(1);
  CHECK(element.name == "B");
  CHECK(element.mass_amu == 20);
  CHECK(element.embedding_eV == std::vector<double>(5, 2));
  CHECK(element.densities.back() == std::vector<double>(5, 3));
  CHECK(element.scaled_pairs_eV_A.back() == std::vector<double>(5, 4));
}

TEST_CASE("A value too many, a comment or an underflow leaves an EAM file's tables in step") {
  const EamElement element =
      eam_from(one_element + "1 1 1\n\n1 1D0 9\n# density\n2 2 2 2 1e-999\r\n3 3 3 3 3\n9\n")
          .elements.at(0);
  CHECK(element.embedding_eV == std::vector<double>(5, 1));
  CHECK(element.densities.back() == std::vector<double>{2, 2, 2, 2, 0});
  CHECK(element.scaled_pairs_eV_A.back() == std::vector<double>(5, 3));
}

TEST_CASE("Values after an EAM file's last table draw a warning, with all that were left over") {
  CHECK_THAT(eam_from(one_element + "1 1 1 1 1\n1\n2 2 2 2 2\n2\n3 3 3 3 3\n3\n").warning,
             Catch::StartsWith("file: line 12: 3 values are left over"));
  CHECK(eam_from(one_element + "1 1 1 1 1 1\n" + flat_tables("23") + "the end\n").warning.empty());
}

TEST_CASE("An EAM file that cannot be used is refused with the line and the reason") {
  const auto [contents, message] = GENERATE(table<std::string, std::string>({
      {"", "line 1: the file ends before its header"},
      {"title\nsome prose\n", "line 2: this is not a funcfl, setfl or Finnis-Sinclair file"},
      {"UNITS: lj\n", "line 1: the file is in lj units"},
      {"\n1 10\n5 0.1 5 0 4\n", "line 3: dr is 0"},
      {"\n1 10\n2 0.1 5 1 4\n", "line 3: Nrho is \"2\""},
      {"\n\n\n2 A\n", "line 4: the line announces 2 elements, but names 1"},
      {"\n\n\n1 A\n5 0.1 5 1 4 9\n", "line 5: a sixth number"},
      {one_element + flat_tables("12") + "3 3\n", "line 9: the file ends in a pair table"},
      {one_element + "1 1 nan", "line 7: a value in the embedding table of \"A\" is \"nan\""},
      {one_element + flat_tables("12345"), "line 10: more tables follow"},
  }));
  CHECK_THROWS_WITH(eam_from(contents), Catch::StartsWith("file: " + message));
}

TEST_CASE("A pair table that cannot be used is refused with the line and the reason") {
  const auto [contents, message] = GENERATE(table<std::string, std::string>({
      {"A\nN 2\n\n1 1 0 0\n2 2 0 0\n", R"(line 5: no table has the keyword "B"; the file has "A")"},
      {"B\nR 1 2\n", "line 2: N, the number of rows, is missing"},
      {"B\nN 2 EQ 0\n", "line 2: expected a pair table's N"},
      {"B\nN 2 R 1\n", "line 2: the line ends before the last distance"},
      {"B\nN 2 RSQ 3 2\n", "line 2: the distances go from 3 to 2 Å"},
      {"B\nN 4 BITMAP 1 2\n", "line 2: a BITMAP table"},
      {"B\nN 3\n\n1 1 0 0\n2 2 0 0\n", "line 5: the file ends after 2 of the table's 3 rows"},
      {"B\nN 2\n\n1 2 0 0\n2 2 0 0\n", "line 5: the distance is 2 Å; distances must rise"},
      {"B\nN 2\n\n1 1 0,5 0\n", "line 4: the energy is \"0,5\", which is not a number; write"},
  }));
  CHECK_THROWS_WITH(pair_table_from(contents), Catch::StartsWith("file: " + message));
}

TEST_CASE("An ACE file's elements are read in each way that its writers list them") {
  const std::string contents =
      GENERATE("# elements: Cu\nnelements=2\nelements: Al Ni\n\nlmax=6\n",
               "\xEF\xBB\xBF"
               "elements: [Al, Ni] # two\r\nE0: [0, 0]\r\n",
               "elements: ['Al',\n  'Ni']\nE0: [0]\n",
               "E0:\n  - 0\nelements:\n  - \"Al\"\n\n  - \"Ni\"\nbonds:\n  - 1\n");
  text::LineReader lines("file", contents);
  CHECK(ace_elements(lines) == std::vector<std::string>{"Al", "Ni"});
}

TEST_CASE("A three-body file's parameters decide its form, and its name only breaks a tie") {
  const std::string tersoff = "A A A 3 1 1.3 4.8 2 0 22\n 0.3 1.3 95 3 0.2 3.2 3200";
  const std::string modified = "A A A 1 2.4 -0.4 1 1 1.3 120 3 0.3 3.2 3300 0.9 0.2 7e5 1e6 1 26";
  const auto [name, contents, style] = GENERATE_REF(table<std::string, std::string, std::string>(
      {{"x.tersoff", "A A A 2 2 1.8 21 1.2 -0.33 7 0.6 4 0 0", "sw"},
       {"x.sw", tersoff + " a remark", "tersoff"},
       {"x.gw.gz", tersoff, "gw"},
       {"x.tersoff", modified, "tersoff/mod"},
       {"x.tersoff.zbl", modified + " -0.006", "tersoff/mod/c"},
       {"x.tersoff.modc", tersoff + " 14 14 0.95 14", "tersoff/zbl"},
       {"x", "# a title\n" + tersoff + "\n" + tersoff, "tersoff"}}));
  text::LineReader lines(name, contents);
  CHECK(is_three_body_file(lines));
  CHECK(read_three_body_file(lines).styles.at(0) == style);
}

TEST_CASE("A three-body file that fits no form is refused at its entry") {
  const std::string first = "A A A 3 1 1.3 4.8 2 0 22 0.3 1.3 95 3 0.2 3.2 3200\n";
  // One is cut short, and one has as many numbers as Tersoff's, like Vashishta's form.
  const std::string contents =
      first + GENERATE("A A B 3 1\n", "A A B 23 7 1 1 5 15 3 0 7 0 0 0 0 0\n");
  text::LineReader lines("x.tersoff", contents);
  CHECK_THROWS_WITH(read_three_body_file(lines), Catch::Contains("x.tersoff: line 2: this entry"));
}

TEST_CASE("An ACE file without elements is refused") {
  const std::string contents = GENERATE("lmax=6\n", "elements: []\n", "elements:\nE0: [0]\n");
  text::LineReader lines("file", contents);
  CHECK_THROWS_WITH(ace_elements(lines), Catch::Contains("must list its elements"));
}

}  // namespace
}  // namespace zmelt::potential_files
