#include "potential_files/nep_file.hpp"

#include "support/catch.hpp"

namespace zmelt::potential_files {
namespace {

/// It has two entries in its descriptor, and one neuron.
const std::string small_nep =
    "nep4_zbl 1 Cu\nzbl 1 2\ncutoff 6 5 200 100\nn_max 0 0\nbasis_size 0 0\nl_max 1 0 0\nANN 1 "
    "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n";

NepFile nep_with(const std::string& old_text, const std::string& new_text) {
  const std::string contents =
      std::string(small_nep).replace(small_nep.find(old_text), old_text.size(), new_text);
  text::LineReader lines("nep.txt", contents);
  return read_nep_file(lines);
}

TEST_CASE("A NEP file's numbers go to their places") {
  const NepFile file = nep_with("nep4_zbl 1 Cu\nzbl", "\r\nNEP4_ZBL 1 Cu \r\n\r\nZBL");
  CHECK(file.networks.at(0).w0 == std::vector<double>{1, 2});
  CHECK(file.networks[0].b1 == 5);
  CHECK(file.angular.c(0, 0, 0, 0) == 7);
  CHECK(file.scales == std::vector<double>{8, 9});
  CHECK(file.zbl.at(0).inner_A == 1);
}

TEST_CASE("A factor limits ZBL's outer radius by the atoms' sizes, and removes the inner one") {
  const ZblPair pair = nep_with("zbl 1 2", "zbl 1 2 0.6").zbl.at(0);
  CHECK(pair.inner_A == 0);
  CHECK(pair.outer_A == Approx(0.6 * 2 * 1.346667));
  CHECK(nep_with("zbl 1 2", "zbl 1 2 0.9").zbl.at(0).outer_A == 2);
}

TEST_CASE("A NEP file may lack its last line's end, but no part of its last number") {
  const std::string numbers = "1\n2\n3\n4\n5\n6\n7\n8\n9\n";
  std::string all_but_last;
  for (int i = 0; i < 8; ++i) {
    all_but_last += "-1.5e-02\n";
  }
  CHECK(nep_with(numbers, all_but_last + "2.5e-02").scales.back() == 0.025);
  CHECK_THROWS_WITH(nep_with(numbers, all_but_last + GENERATE("2.5e-0", "2.5", "-2.5e-0")),
                    Catch::StartsWith("nep.txt: line 16: the file ends in the middle of a number"));
}

TEST_CASE("A NEP file is known as one, even if its first line is faulty") {
  const auto is_nep = [](const std::string& contents) {
    text::LineReader lines("nep.txt", contents);
    return is_nep_file(lines);
  };
  CHECK(is_nep(GENERATE("nep4 1\n", "NEP4_zbl one Cu\n", "nep6 1 Cu\n")));
  CHECK_FALSE(is_nep("Neptunium, fitted in 2020\n"));
}

TEST_CASE("A faulty NEP file, or one of another form, is refused with its line and the cause") {
  const auto [old_text, new_text, message] = GENERATE(table<std::string, std::string, std::string>(
      {{"8\n9\n", "8\n", "line 15: the file ends in the descriptor's scales, after 1 of 2 numbers"},
       {"9\n", "9\n10\n", "line 17: numbers are left over"},
       {"\n3\n", "\n3 4\n", "line 10: expected one number"},
       {"\n3\n", "\n3,5\n",
        "line 10: a parameter is \"3,5\", which is not a number; write a decimal point"},
       {"\n3\n", "\nnan\n", "line 10: a parameter is \"nan\""},
       {"nep4_zbl", "nep4_zbl_charge1", "line 1: the version is \"nep4_zbl_charge1\""},
       {"nep4_zbl", "nep3_dipole", "line 1: the version is"},
       {"1 Cu", "2 Cu", "line 1: the line announces 2 elements, but names 1"},
       {"1 Cu", "2 Cu Cu", "line 1: \"Cu\" is named twice"},
       {"1 Cu", "1 Xx", "line 1: \"Xx\" is no element"},
       {"zbl 1 2\n", "", "line 2: expected the line \"zbl\""},
       {"zbl 1 2", "zbl 0 0 0.7", "line 2: a factor of the radii cannot go with fitted ones"},
       {"1 Cu\nzbl 1 2", "1 Am\nzbl 1 2 0.7", "line 2: the factor needs each element's radius"},
       {"zbl 1 2", "zbl 2 1", "line 2: the outer radius is 1 Å"},
       {"200 100", "200 100 2.5 2 0.65", "line 3: \"cutoff\" with 7 numbers"},
       {"cutoff 6", "cutoff 1e9", "line 3: the radial cutoff is 1e+09 Å"},
       {"n_max 0", "n_max 99999999999", "line 4: n_max is"},
       {"n_max 0", "n_max four", "line 4: n_max is \"four\""},
       {"l_max 1", "l_max 9", "line 6: l_max is \"9\"; it must be a whole number from 0 to 8"},
       {"l_max 1 0 0", "l_max 1 0 0 0 1",
        "line 6: number 5 of \"l_max\" asks for a further descriptor"},
       {"ANN 1 0", "ANN 1000000 0", "line 7: the number of neurons is"},
       {"ANN 1 0", "ANN 1 30", "line 7: the network has a second hidden layer"}}));
  CHECK_THROWS_WITH(nep_with(old_text, new_text), Catch::StartsWith("nep.txt: " + message));
}

}  // namespace
}  // namespace zmelt::potential_files
