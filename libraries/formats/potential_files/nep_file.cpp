#include "potential_files/nep_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "crystal/elements.hpp"
#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"

namespace zmelt::potential_files {
namespace {

// Published models stay far below these.
constexpr std::size_t most_nep_elements = 200;
constexpr std::size_t highest_order = 64;
constexpr std::size_t most_neurons = 2000;
constexpr double longest_cutoff_A = 100;

class NepReader {
 public:
  explicit NepReader(text::LineReader& lines) : in_(lines) {}

  NepFile read() {
    read_version_and_elements();
    read_zbl_line();
    read_cutoffs();
    read_sizes();
    const std::size_t elements = file_.elements.size();
    for (std::size_t element = 0; element < (version_ == 3 ? 1 : elements); ++element) {
      read_network();
    }
    const double b1 = numbers(1, "the bias b1")[0];
    std::ranges::for_each(file_.networks, [&](NepNetwork& network) { network.b1 += b1; });
    for (NepFunctions* functions : {&file_.radial, &file_.angular}) {
      functions->coefficients =
          numbers(functions->count * functions->basis * elements * elements, "the coefficients c");
    }
    file_.scales = numbers(file_.descriptor_size(), "the descriptor's scales");
    if (has_fitted_zbl_) {
      read_fitted_zbl();
    }
    if (in_.next()) {
      in_.fail("numbers are left over after the last one that the header's sizes call for");
    }
    return std::move(file_);
  }

 private:
  /// Moves to a line of the header, and returns how many words follow its keyword.
  std::size_t expect_line(std::string_view keyword, std::size_t fewest, std::size_t most) {
    in_.expect(fmt::format("the line \"{}\"", keyword));
    if (text::lower_case(in_.words()[0]) != text::lower_case(keyword)) {
      in_.fail(fmt::format("expected the line \"{}\", but found {}", keyword,
                           text::excerpt(in_.words()[0])));
    }
    const std::size_t count = in_.words().size() - 1;
    if (count < fewest || count > most) {
      in_.fail(fmt::format("\"{}\" with {} number{} is a form that zmelt does not compute", keyword,
                           count, count == 1 ? "" : "s"));
    }
    return count;
  }

  double radius_A(std::size_t word, std::string_view meaning, double least_A) const {
    const double value_A = in_.number(word, meaning);
    if (value_A < least_A || value_A > longest_cutoff_A) {
      in_.fail(fmt::format("{} is {:g} Å; it must be from {:g} to {:g} Å", meaning, value_A,
                           least_A, longest_cutoff_A));
    }
    return value_A;
  }

  void read_version_and_elements() {
    in_.expect("its version, such as nep4");
    std::string version = text::lower_case(in_.words()[0]);
    has_zbl_ = version.ends_with("_zbl");
    version.resize(version.size() - (has_zbl_ ? 4 : 0));
    if (version != "nep3" && version != "nep4" && version != "nep5") {
      in_.fail(
          fmt::format("the version is {}. zmelt computes nep3, nep4 and nep5, with or without "
                      "_zbl, and no model of charges, dipoles, polarizabilities or temperatures",
                      text::excerpt(in_.words()[0])));
    }
    version_ = version.back() - '0';
    const std::size_t count = in_.count(1, "the number of elements", 1, most_nep_elements);
    if (in_.words().size() != count + 2) {
      in_.fail(fmt::format("the line announces {} elements, but names {}", count,
                           in_.words().size() - 2));
    }
    for (const std::string_view name : std::span(in_.words()).subspan(2)) {
      if (std::ranges::count(file_.elements, name) > 0) {
        in_.fail(text::excerpt(name) + " is named twice");
      }
      if (has_zbl_ && crystal::atomic_number_of(name) == 0) {
        in_.fail(text::excerpt(name) + " is no element, and ZBL needs its atomic number");
      }
      file_.elements.emplace_back(name);
    }
  }

  void read_zbl_line() {
    ZblPair all;
    double factor = HUGE_VAL;
    if (has_zbl_) {
      const bool has_factor = expect_line("zbl", 2, 3) == 3;
      all.inner_A = radius_A(1, "the inner radius", 0);
      all.outer_A = radius_A(2, "the outer radius", all.inner_A);
      has_fitted_zbl_ = all.outer_A == 0;
      if (has_factor) {
        factor = in_.positive(3, "the factor of the radii");
        all.inner_A = 0;
        if (has_fitted_zbl_) {
          in_.fail("a factor of the radii cannot go with fitted ones, which \"zbl 0 0\" announces");
        }
      }
    }
    for (const std::string& a : file_.elements) {
      if (std::isfinite(factor) && !crystal::covalent_radius_A(crystal::atomic_number_of(a))) {
        in_.fail("the factor needs each element's radius, and there is none for " + a);
      }
      for (const std::string& b : file_.elements) {
        ZblPair& pair = file_.zbl.emplace_back(all);
        pair.atomic_numbers = {crystal::atomic_number_of(a), crystal::atomic_number_of(b)};
        // NEP's radii are 4/3 of the covalent ones.
        const double radii_A = (crystal::covalent_radius_A(pair.atomic_numbers[0]).value_or(1) +
                                crystal::covalent_radius_A(pair.atomic_numbers[1]).value_or(1)) *
                               4 / 3;
        pair.outer_A = std::min(pair.outer_A, factor * radii_A);
      }
    }
  }

  /// A radial and an angular cutoff, for all elements or for each, and two counts of neighbours.
  void read_cutoffs() {
    const std::size_t for_each = 2 * file_.elements.size() + 2;
    const std::size_t count = expect_line("cutoff", 2, for_each);
    if (count != 2 && count != 4 && count != for_each) {
      in_.fail(
          fmt::format("\"cutoff\" has {} numbers, but needs 4, or {} with cutoffs for each element",
                      count, for_each));
    }
    for (std::size_t element = 0; element < file_.elements.size(); ++element) {
      const std::size_t first = count == for_each ? 1 + 2 * element : 1;
      file_.radial.cutoffs_A.push_back(radius_A(first, "the radial cutoff", 0.1));
      file_.angular.cutoffs_A.push_back(radius_A(first + 1, "the angular cutoff", 0.1));
    }
  }

  void read_sizes() {
    for (const auto& [keyword, member] :
         {std::pair("n_max", &NepFunctions::count), {"basis_size", &NepFunctions::basis}}) {
      expect_line(keyword, 2, 2);
      file_.radial.*member = in_.count(1, keyword, 0, highest_order) + 1;
      file_.angular.*member = in_.count(2, keyword, 0, highest_order) + 1;
    }
    const std::size_t flags = expect_line("l_max", 3, 7);
    file_.l_max = in_.count(1, "l_max", 0, highest_l_max);
    file_.has_four_body = in_.count(2, "the four-body flag", 0) != 0;
    file_.has_five_body = in_.count(3, "the five-body flag", 0) != 0;
    for (std::size_t word = 4; word <= flags; ++word) {
      if (in_.count(word, "a flag of l_max", 0) != 0) {
        in_.fail(fmt::format(
            "number {} of \"l_max\" asks for a further descriptor, which zmelt does not compute",
            word));
      }
    }
    expect_line("ANN", 2, 2);
    neurons_ = in_.count(1, "the number of neurons", 1, most_neurons);
    if (in_.count(2, "the second layer's size", 0) != 0) {
      in_.fail("the network has a second hidden layer, which zmelt does not compute");
    }
  }

  /// One to a line. Memory is taken only for those that the file holds.
  std::vector<double> numbers(std::size_t count, std::string_view name) {
    std::vector<double> values;
    while (values.size() < count) {
      if (!in_.next()) {
        in_.fail(
            fmt::format("the file ends in {}, after {} of {} numbers", name, values.size(), count));
      }
      // An editor may leave out the last line's end, but not digits that all other numbers have.
      const std::size_t length = in_.words()[0].size() - (in_.words()[0][0] == '-' ? 1 : 0);
      if (!in_.line_ended() && length < shortest_number_) {
        in_.fail("the file ends in the middle of a number, so it has been cut short");
      }
      shortest_number_ = std::min(shortest_number_, length);
      values.push_back(in_.number(0, "a parameter"));
      if (in_.words().size() > 1 || std::abs(values.back()) > 1e15) {
        in_.fail(fmt::format("expected one number of a physical size, in {}", name));
      }
    }
    return values;
  }

  void read_network() {
    NepNetwork& network = file_.networks.emplace_back();
    network.w0 = numbers(neurons_ * file_.descriptor_size(), "the weights w0");
    network.b0 = numbers(neurons_, "the biases b0");
    network.w1 = numbers(neurons_, "the weights w1");
    network.b1 = version_ == 5 ? numbers(1, "an element's bias")[0] : 0;
  }

  void read_fitted_zbl() {
    const std::size_t elements = file_.elements.size();
    for (std::size_t a = 0; a < elements; ++a) {
      for (std::size_t b = a; b < elements; ++b) {
        const std::vector<double> values = numbers(10, "the parameters of ZBL");
        if (values[0] < 0 || values[1] < values[0] || values[1] > longest_cutoff_A) {
          in_.fail(fmt::format("the ZBL parameters that end here have the radii {:g} and {:g} Å",
                               values[0], values[1]));
        }
        ZblPair& pair = file_.zbl[a * elements + b];
        pair.inner_A = values[0];
        pair.outer_A = values[1];
        std::copy(values.begin() + 2, values.end(), pair.screening.begin());
        file_.zbl[b * elements + a] = pair;
      }
    }
  }

  WordReader in_;
  NepFile file_;
  int version_ = 0;
  bool has_zbl_ = false;
  bool has_fitted_zbl_ = false;
  std::size_t neurons_ = 0;
  /// In characters, without a sign.
  std::size_t shortest_number_ = SIZE_MAX;
};

}  // namespace

bool is_nep_file(text::LineReader& lines) {
  for (const std::string_view line : text::split_lines(lines.peek(1 << 12))) {
    if (const auto words = uncommented_words(line); !words.empty()) {
      // An EAM file's title may start with anything, but hardly with this.
      const std::string first = text::lower_case(words[0]);
      return first.starts_with("nep") && ((first.size() > 3 && first[3] >= '3' && first[3] <= '5' &&
                                           (first.size() == 4 || first[4] == '_')) ||
                                          (words.size() > 2 && text::parse_integer(words[1])));
    }
  }
  return false;
}

NepFile read_nep_file(text::LineReader& lines) { return NepReader(lines).read(); }

}  // namespace zmelt::potential_files
