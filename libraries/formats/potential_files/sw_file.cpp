#include "potential_files/sw_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "potential_files/potential_file.hpp"
#include "text/fields.hpp"
#include "zmelt/error.hpp"

namespace zmelt::potential_files {
namespace {

constexpr std::size_t most_elements = 100;

constexpr std::array<std::pair<const char*, double SwEntry::*>, 11> parameters = {
    {{"epsilon", &SwEntry::epsilon_eV},
     {"sigma", &SwEntry::sigma_A},
     {"a", &SwEntry::a},
     {"lambda", &SwEntry::lambda},
     {"gamma", &SwEntry::gamma},
     {"costheta0", &SwEntry::cos_theta0},
     {"A", &SwEntry::A},
     {"B", &SwEntry::B},
     {"p", &SwEntry::p},
     {"q", &SwEntry::q},
     {"tol", &SwEntry::tolerance}}};

/// An entry starts on a new line, and may go on over several.
class SwReader {
 public:
  explicit SwReader(text::LineReader& lines) : in_(lines) {}

  SwFile read() {
    in_.expect("its first entry, which would be three elements and 11 numbers");
    do {
      read_entry();
    } while (in_.next());
    return std::move(file_);
  }

 private:
  /// The place of the entry's next word in the present line.
  std::size_t next_word(std::string_view meaning) {
    if (used_ == in_.words().size()) {
      in_.expect(meaning);
      used_ = 0;
    }
    return used_++;
  }

  std::size_t read_element() {
    const std::size_t word = next_word("the third element of its last entry");
    const std::string_view name = in_.words()[word];
    if (text::parse_number(name)) {
      in_.fail(fmt::format(
          "expected an element, but found {}. An entry is three elements and 11 numbers. {}",
          text::excerpt(name), other_potentials));
    }
    std::vector<std::string>& elements = file_.elements;
    const auto place =
        static_cast<std::size_t>(std::ranges::find(elements, name) - elements.begin());
    if (place == most_elements) {
      in_.fail(fmt::format("the file has more than {} elements", most_elements));
    }
    if (place == elements.size()) {
      elements.emplace_back(name);
    }
    return place;
  }

  void read_entry() {
    used_ = 0;
    const std::array elements = {read_element(), read_element(), read_element()};
    const auto [entry, is_new] = file_.entries.try_emplace(elements);
    if (!is_new) {
      in_.fail("an earlier entry is for the same three elements");
    }
    for (const auto& [name, member] : parameters) {
      const std::string meaning = fmt::format("the parameter {}", name);
      const double value = entry->second.*member = in_.number(next_word(meaning), meaning);
      if (std::abs(value) > 1e12 || (value < 0 && member != &SwEntry::cos_theta0)) {
        in_.fail(fmt::format(
            "{} is {:g}; it must be of a physical size, and only costheta0 may be negative",
            meaning, value));
      }
    }
    entry->second.epsilon_eV *= in_.energy_unit_eV();
    if (used_ < in_.words().size()) {
      in_.fail(fmt::format("{} follows the 11 numbers of an entry. {}",
                           text::excerpt(in_.words()[used_]), other_potentials));
    }
  }

  WordReader in_;
  std::size_t used_ = 0;
  SwFile file_;
};

}  // namespace

double SwEntry::cutoff_A() const {
  const double tail =
      tolerance > 0 ? std::min(gamma, 1.0) / std::log(std::min(tolerance, 0.01)) : 0;
  return std::max(a + tail, 0.0) * sigma_A;
}

const SwEntry& SwFile::entry(std::size_t i, std::size_t j, std::size_t k) const {
  const auto found = entries.find({i, j, k});
  if (found == entries.end()) {
    throw Error("the file has no entry for " +
                text::excerpt(elements.at(i) + " " + elements.at(j) + " " + elements.at(k)));
  }
  return found->second;
}

SwFile read_sw_file(text::LineReader& lines) { return SwReader(lines).read(); }

}  // namespace zmelt::potential_files
