// A LAMMPS log or screen output, with thermodynamic output in the one-line, multi or YAML style.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "text/fields.hpp"
#include "traces/columns.hpp"
#include "traces/formats.hpp"

namespace zmelt::traces {
namespace {

using Words = std::vector<std::string_view>;

bool opens_number(std::string_view word) {
  const char first = word[word.size() > 1 && word[0] == '-' ? 1 : 0];
  return (first >= '0' && first <= '9') || word.ends_with("nan") || word.ends_with("inf");
}

bool is_banner(std::string_view line) {
  return line.starts_with("LAMMPS (") && line.find_first_of("0123456789") == 8;
}

/// It comes just before the header, except in a run with "pre no".
bool is_memory_line(std::string_view line) {
  return line.starts_with("Per MPI rank memory") || line.starts_with("Memory usage per processor");
}

bool opens_multi_record(const Words& words) {
  return words.size() > 3 && words[0].starts_with("---") && words[1] == "Step";
}

/// Where one is `expected`, any names will do. Elsewhere the line may be a script's own sentence.
bool is_thermo_header(const Words& words, bool expected) {
  const auto is_known = [](auto word) { return read_heading(word).meaning != Role::other; };
  const auto is_text = [](std::string_view word) {
    return opens_number(word) ||
           (word.find_first_of(":=#") != word.npos && !has_lammps_prefix(word));
  };
  if (expected) {
    return !words[0].ends_with(':') && std::ranges::none_of(words, opens_number);
  }
  return words.size() > 1 && words[0] != "timestep" && std::ranges::none_of(words, is_text) &&
         (has_lammps_prefix(words[0]) || is_known(words[0])) &&
         std::ranges::count_if(words, is_known) > 1;
}

constexpr std::string_view reduced_units_cause =
    "the log is in reduced (lj) units; give what they stand for as --timestep-fs and --epsilon-K, "
    "or as the settings \"timestep_fs\" and \"epsilon_K\"";
constexpr std::string_view units_advice =
    "give them as --units, such as metal or real, or as the setting \"units\"";

class LogReader {
 public:
  explicit LogReader(Reading& reading) : reading_(reading) {}

  void read() {
    reading_.script.open_file();
    while (const std::optional<std::string_view> line = reading_.lines.next()) {
      split(*line);
      if (words_.empty()) {
        continue;
      }
      if (!multi_ && words_.size() == names_.size() && std::ranges::all_of(words_, opens_number) &&
          is_aligned(*line)) {
        add_row(words_);
      } else if (opens_number(words_[0]) &&
                 (words_.size() > 1 ? opens_number(words_[1]) : !names_.empty())) {
        pass_numbers();
      } else if (!read_multi()) {
        read_other(*line);
      }
    }
    end_block(false);
    warn_of_assumed_timestep();
    reading_.read_to_end = true;
    if (rows_without_temperature_ > rows_) {
      reading_.lines.fail_at(lacking_line_, lacking_cause_);
    }
    if (rows_without_temperature_ > blocks_without_temperature_) {
      reading_.warnings.emplace("a part with no temperature column was left out");
    }
  }

 private:
  /// YAML's header and rows become plain words.
  void split(std::string_view line) {
    const std::size_t bracket = line.substr(0, 12).find('[');
    const std::string_view lead = bracket == line.npos ? "" : text::trim(line.substr(0, bracket));
    yaml_header_ = lead == "keywords:";
    if (yaml_header_ || lead == "-") {
      unpunctuated_ = line.substr(bracket + 1, line.rfind(']') - bracket - 1);
      std::ranges::replace_if(
          unpunctuated_, [](char c) { return c == ',' || c == '\''; }, ' ');
      line = unpunctuated_;
    }
    text::split_words(line, words_);
  }

  /// LAMMPS pads its rows, and a script that prints numbers among them hardly pads them alike.
  bool is_aligned(std::string_view line) {
    const std::size_t start = line.find_first_not_of(' ');
    const std::size_t end = start + words_[0].size();
    if (!block_started_) {
      first_word_end_ = start > 0 && line[start] != '-' ? end : 0;
    }
    return end >= first_word_end_ || (start > 0 && names_[0] != "Step");
  }

  /// They are a script's own output, or damaged rows, or rows whose header was not recognised.
  void pass_numbers() {
    const std::size_t line = reading_.lines.line_number();
    if (!names_.empty() && line == header_line_ + 1) {
      reading_.lines.fail(fmt::format(
          "the header has {} names, but this row has {} values; does a name contain a space?",
          names_.size(), words_.size()));
    }
    // Outside a run, a lone line is no row: a minimization ends with one.
    const bool follows_another = std::exchange(numbers_line_, line) + 1 == line;
    if (reading_.lines.line_ended() && (follows_another || !names_.empty())) {
      reading_.warnings.emplace("numbers that are not aligned with a thermo header were left out");
    }
  }

  void read_other(std::string_view line) {
    if (yaml_header_ || std::ranges::equal(words_, last_header_) ||
        (!multi_ && is_thermo_header(words_, header_expected_))) {
      end_block(true);
      names_ = last_header_ = ColumnNames(words_.begin(), words_.end());
      header_line_ = reading_.lines.line_number();
      return;
    }
    if (line.starts_with("Loop time of") || line == "...") {
      forget_messages();
      end_block(true);
    } else if (is_banner(line) || line.starts_with("ERROR")) {
      end_block(false);
    } else if (is_memory_line(line) || line.starts_with("Nlocal:") ||
               line.starts_with("Total wall time")) {
      // After "timer off", there is no loop time.
      end_block(true);
      header_expected_ = is_memory_line(line);
    } else if (line.starts_with("Performance:") && words_.size() > 2) {
      check_performance();
    } else if (line.starts_with("Minimization stats") && !reading_.script.minimizing()) {
      // With no commands in the log, nothing told it from a run until now.
      reading_.timeline.discard();
    }
    if (block_started_ && !before_messages_) {
      before_messages_ = reading_.script;
    }
    reading_.script.read(words_);
  }

  /// Lines that turn out to stand among the rows were messages, even if they looked like commands.
  void forget_messages() {
    if (before_messages_) {
      reading_.script = *std::exchange(before_messages_, {});
    }
  }

  /// "Performance: 1.357 ns/day, 17.682 hours/ns, 3.928 timesteps/s" shows the timestep at the end.
  void check_performance() {
    const Basis basis = std::exchange(basis_, {});
    if (basis.is_reduced && *basis.is_reduced != words_[2].starts_with("tau/day")) {
      reading_.lines.fail(
          *basis.is_reduced
              ? "this line shows that the log is not in reduced units; leave out --epsilon-K"
              : reduced_units_cause);
    }
    const double ns_a_day = text::parse_number(words_[1]).value_or(missing);
    const double steps_a_second = words_.size() > 5 && words_[2].starts_with("ns/day")
                                      ? text::parse_number(words_[5]).value_or(missing)
                                      : missing;
    const double shown_ps = 1000 * ns_a_day / (86400 * steps_a_second);
    // Both figures have three decimals.
    if (std::abs(shown_ps / basis.timestep_ps - 1) >
        0.01 + 0.001 / ns_a_day + 0.001 / steps_a_second) {
      reading_.lines.fail(fmt::format(
          "the Performance line shows a timestep of {:.3g} fs, and not {:g} fs. If it varied, as "
          "under fix dt/reset, the log needs a Time column. If not, give the right one {}",
          1000 * shown_ps, 1000 * basis.timestep_ps,
          basis.is_stated ? "in the log" : "as --timestep-fs, or as the setting \"timestep_fs\""));
    }
  }

  void warn_of_assumed_timestep() {
    if (!basis_.is_stated && basis_.timestep_ps > 0 && std::isnan(reading_.options.timestep_fs)) {
      reading_.warnings.insert(
          fmt::format("a run's timestep was taken to be {:g} fs, but an included or restart file "
                      "may have changed it; --timestep-fs would settle it",
                      1000 * basis_.timestep_ps));
    }
  }

  /// A record of the multi style is a line with the step, and then lines of "name = value". The
  /// first record of a block sets the names.
  bool read_multi() {
    if (opens_multi_record(words_)) {
      if (!multi_) {
        end_block(true);
        names_ = {"Step"};
        header_line_ = reading_.lines.line_number();
      }
      add_record();
      multi_ = true;
      record_ = {std::string(words_[2])};
      return true;
    }
    if (record_.empty() || words_.size() % 3 != 0 || words_[1] != "=") {
      return false;
    }
    for (std::size_t i = 0; i < words_.size(); i += 3) {
      if (!block_started_) {
        names_.emplace_back(words_[i]);
      }
      if (record_.size() < names_.size() && names_[record_.size()] == words_[i]) {
        record_.emplace_back(words_[i + 2]);
      }
    }
    if (block_started_) {
      add_record();
    }
    return true;
  }

  void add_record() {
    if (record_.size() == names_.size() && record_.size() > 1) {
      add_row(Words(record_.begin(), record_.end()));
      record_.clear();
    }
  }

  void add_row(const Words& words) {
    forget_messages();
    if (!block_started_) {
      start_block();
    }
    if (columns_) {
      columns_->add_words(words);
      ++rows_;
    } else if (!reading_.script.minimizing()) {
      ++rows_without_temperature_;
    }
  }

  void start_block() {
    block_started_ = true;
    warn_of_assumed_timestep();
    basis_ = {};
    if (reading_.script.minimizing()) {
      return;
    }
    const ColumnNames names = with_keywords(names_);
    if (!find_temperature(reading_, names)) {
      ++blocks_without_temperature_;
      lacking_line_ = header_line_;
      lacking_cause_ = lack_of_temperature(reading_.options, names);
      return;
    }
    open_columns(names);
    reading_.timeline.announce(reading_.script.start_part());
  }

  /// LAMMPS's own keywords say what renamed columns hold. The user may still choose by a new name.
  ColumnNames with_keywords(ColumnNames names) const {
    const std::span<const std::string> keywords = reading_.script.renamed_keywords();
    const std::span<std::string> columns = std::span(names).subspan(multi_ ? 1 : 0);
    for (std::size_t i = 0; i < columns.size() && columns.size() == keywords.size(); ++i) {
      const bool is_chosen =
          text::lower_case(columns[i]) == text::lower_case(reading_.options.column);
      columns[i] = is_chosen || has_lammps_prefix(keywords[i]) ? columns[i] : keywords[i];
    }
    return names;
  }

  /// What the log shows comes first, then the options, and then what the log suggests.
  void open_columns(const ColumnNames& names) {
    const Options& options = reading_.options;
    const LammpsScript& script = reading_.script;
    const std::string style = !script.style().empty()                          ? script.style()
                              : options.units.empty() && options.epsilon_K > 0 ? "lj"
                                                                               : options.units;
    reading_.used.units |= style == options.units;
    if (style == "lj" && std::isnan(options.epsilon_K + options.timestep_fs)) {
      reading_.lines.fail(reduced_units_cause);
    }
    if (style.empty() && std::isnan(options.timestep_fs) && options.time_unit.empty()) {
      reading_.lines.fail(
          fmt::format("the log does not state its units, as after a restart; {}. For times alone, "
                      "--timestep-fs is enough",
                      units_advice));
    }
    if (style.empty()) {
      reading_.warnings.insert(
          fmt::format("the log does not state its units, so temperatures were read as K, and "
                      "energies and pressures left out; {}",
                      units_advice));
    }
    Units units = script.units(style, options.epsilon_K);
    reading_.used.epsilon |= style == "lj";
    const bool is_stated = units.timestep_ps > 0 && !script.timestep_is_assumed();
    if (!is_stated && options.timestep_fs > 0) {
      if (std::abs(1000 * units.timestep_ps / options.timestep_fs - 1) > 1e-3) {
        reading_.warnings.insert(
            fmt::format("the timestep that was given is used, although the log suggests {:g} fs",
                        1000 * units.timestep_ps));
      }
      units.timestep_ps = missing;
    }
    columns_.emplace(reading_, names, units);
    basis_ = {columns_->has(Role::step) ? columns_->tick_ps() : missing, is_stated, style == "lj"};
  }

  void end_block(bool complete) {
    add_record();
    before_messages_.reset();
    if (columns_) {
      columns_->check_timestep();
    }
    if (columns_ && !complete) {
      reading_.warn_cut_short();
    }
    names_.clear();
    record_.clear();
    columns_.reset();
    multi_ = block_started_ = header_expected_ = false;
  }

  /// What the last block's rows were read by.
  struct Basis {
    double timestep_ps = missing;
    bool is_stated = false;
    std::optional<bool> is_reduced = {};
  };

  Reading& reading_;
  Basis basis_;
  std::optional<LammpsScript> before_messages_;
  std::size_t first_word_end_ = 0;
  std::string unpunctuated_;
  Words words_;
  bool yaml_header_ = false;
  bool header_expected_ = false;
  ColumnNames last_header_;
  std::size_t numbers_line_ = 0;

  /// The block of output under way, if there are names.
  ColumnNames names_;
  std::size_t header_line_ = 0;
  bool multi_ = false;
  bool block_started_ = false;
  std::optional<Columns> columns_;
  std::vector<std::string> record_;

  std::size_t rows_ = 0;
  std::size_t rows_without_temperature_ = 0;
  std::size_t blocks_without_temperature_ = 0;
  std::size_t lacking_line_ = 0;
  std::string lacking_cause_;
};

}  // namespace

bool is_lammps_log(Head head) {
  Words words;
  return std::ranges::any_of(head, [&](std::string_view line) {
    text::split_words(line, words);
    return is_banner(line) || is_memory_line(line) || line.starts_with("keywords: [") ||
           line.starts_with("Loop time of") || opens_multi_record(words) ||
           (words.size() == 2 && words[0] == "units" && is_lammps_unit_style(words[1]));
  });
}

void read_lammps_log(Reading& reading) { LogReader(reading).read(); }

}  // namespace zmelt::traces
