#include "potential_files/three_body_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"

namespace zmelt::potential_files {
namespace {

/// An entry is three elements and then the parameters, as on the style's page in LAMMPS's manual.
struct Form {
  std::string_view style;
  std::string_view ending;
  std::size_t parameters;
  /// The place of Tersoff's cutoff R, which its half-width D follows. 0 if the form has none.
  std::size_t cutoff = 0;

  /// Other styles have as many parameters, but they do not start with an exponent of 1 or 3.
  bool fits(const std::vector<double>& entry) const {
    constexpr double longest_bond_A = 30;
    return entry.size() == parameters &&
           (cutoff == 0 || ((entry[0] == 1 || entry[0] == 3) &&
                            entry[cutoff + 1] <= entry[cutoff] && entry[cutoff] < longest_bond_A));
  }
};

/// Only their names tell Gao and Weber's files from Tersoff's.
constexpr std::array forms = {Form{"sw", ".sw", 11},
                              Form{"tersoff", ".tersoff", 14, 10},
                              Form{"tersoff/mod", ".tersoff.mod", 17, 7},
                              Form{"tersoff/zbl", ".tersoff.zbl", 18, 10},
                              Form{"tersoff/mod/c", ".tersoff.modc", 18, 7},
                              Form{"gw", ".gw", 14, 10},
                              Form{"gw/zbl", ".gw.zbl", 18, 10}};

bool is_parameter(std::string_view word) { return text::parse_number(word).has_value(); }

bool is_named_for(const Form& form, const text::LineReader& lines) {
  const std::string name = text::lower_case(lines.name());
  return name.ends_with(form.ending) || name.ends_with(fmt::format("{}.gz", form.ending));
}

class ThreeBodyReader {
 public:
  explicit ThreeBodyReader(text::LineReader& lines) : lines_(lines) {}

  ThreeBodyFile read() {
    for (WordReader in(lines_); in.next();) {
      const auto& words = in.words();
      // An entry starts on a new line, so LAMMPS ignores any remark after its numbers.
      const auto end =
          std::find_if_not(std::ranges::find_if(words, is_parameter), words.end(), is_parameter);
      std::for_each(words.begin(), end, [this](std::string_view word) { take(word); });
    }
    end_entry();
    const auto is_named = [&](const Form& form) { return is_named_for(form, lines_); };
    std::stable_partition(fitting_.begin(), fitting_.end(), is_named);
    ThreeBodyFile file{{}, is_named(fitting_[0]), elements_};
    for (const Form& form : fitting_) {
      file.styles.emplace_back(form.style);
    }
    return file;
  }

 private:
  void take(std::string_view word) {
    if (const auto number = text::parse_number(word)) {
      parameters_.push_back(*number);
      return;
    }
    if (!parameters_.empty()) {
      end_entry();
    }
    if (names_++ == 0) {
      entry_line_ = lines_.line_number();
    }
    if (std::ranges::count(elements_, word) == 0 && elements_.size() < 100) {
      elements_.emplace_back(word);
    }
  }

  void end_entry() {
    std::erase_if(fitting_,
                  [&](const Form& form) { return names_ != 3 || !form.fits(parameters_); });
    if (fitting_.empty()) {
      lines_.fail_at(
          entry_line_,
          fmt::format("this entry has {} names and {} numbers, which do not fit. Each needs three "
                      "elements, and the 11 parameters of Stillinger and Weber or the 14, 17 or 18 "
                      "of one Tersoff form. {}",
                      names_, parameters_.size(), other_potentials));
    }
    names_ = 0;
    parameters_.clear();
  }

  text::LineReader& lines_;
  std::vector<Form> fitting_ = {forms.begin(), forms.end()};
  std::vector<std::string> elements_;
  std::size_t entry_line_ = 1;
  std::size_t names_ = 0;
  std::vector<double> parameters_;
};

}  // namespace

bool is_three_body_file(text::LineReader& lines) {
  std::vector<std::string_view> words;
  for (const std::string_view line : text::split_lines(lines.peek(1 << 16))) {
    std::ranges::copy(uncommented_words(line), std::back_inserter(words));
  }
  const auto first = std::ranges::find_if(words, is_parameter);
  const auto numbers =
      static_cast<std::size_t>(std::find_if_not(first, words.end(), is_parameter) - first);
  // An EAM table has far more words than that.
  const bool is_short = words.size() < 1000;
  return std::ranges::any_of(forms, [&](const Form& form) {
    return (first - words.begin() == 3 && numbers == form.parameters) ||
           (is_named_for(form, lines) && is_short);
  });
}

ThreeBodyFile read_three_body_file(text::LineReader& lines) {
  return ThreeBodyReader(lines).read();
}

}  // namespace zmelt::potential_files
