// A LAMMPS log or screen output, with thermodynamic output in the one-line, multi or YAML style.
#include <algorithm>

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

/// Where none is `expected`, the line may be a sentence that the script printed.
bool is_thermo_header(const Words& words, bool expected) {
  const auto is_known = [](auto word) { return read_heading(word).role != Role::other; };
  const auto is_text = [](std::string_view word) {
    return opens_number(word) || word.find_first_of(":=#") != word.npos;
  };
  if (!expected && (words.size() < 2 || words[0] == "timestep" ||
                    !(has_lammps_prefix(words[0]) || is_known(words[0])))) {
    return false;
  }
  return std::ranges::none_of(words, is_text) &&
         std::ranges::count_if(words, is_known) >= (expected ? 1 : 2);
}

class LogReader {
 public:
  explicit LogReader(Reading& reading) : reading_(reading) {}

  void read() {
    while (const std::optional<std::string_view> line = reading_.lines.next()) {
      split(*line);
      if (words_.empty()) {
        continue;
      }
      if (!multi_ && words_.size() == names_.size() && std::ranges::all_of(words_, opens_number)) {
        add_row(words_);
      } else if (!read_multi()) {
        read_other(*line);
      }
    }
    end_block(false);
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

  void read_other(std::string_view line) {
    if (yaml_header_ || (!multi_ && is_thermo_header(words_, header_expected_))) {
      end_block(true);
      names_.assign(words_.begin(), words_.end());
      header_line_ = reading_.lines.line_number();
      return;
    }
    if (line.starts_with("Loop time of") || line == "...") {
      end_block(true);
    } else if (is_banner(line) || line.starts_with("ERROR")) {
      end_block(false);
    } else if (is_memory_line(line)) {
      end_block(false);
      header_expected_ = true;
    } else if (line.starts_with("Minimization stats") && !reading_.script.minimizing()) {
      // With no commands in the log, nothing told it from a run until now.
      reading_.timeline.discard();
    }
    // Among the rows, a line is a message that may look like a command.
    if (!block_started_) {
      reading_.script.read(words_);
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
    const Options& options = reading_.options;
    if (reading_.script.minimizing()) {
      return;
    }
    if (!find_temperature(reading_, names_)) {
      ++blocks_without_temperature_;
      lacking_line_ = header_line_;
      lacking_cause_ = lack_of_temperature(options, names_);
      return;
    }
    if (reading_.script.reduced_units() && std::isnan(options.epsilon_K + options.timestep_fs)) {
      reading_.lines.fail(
          "the log is in reduced (lj) units; give what they stand for as --timestep-fs and "
          "--epsilon-K, or as the settings \"timestep_fs\" and \"epsilon_K\"");
    }
    columns_.emplace(reading_, names_, reading_.script.units(options.epsilon_K));
    reading_.timeline.announce(reading_.script.start_part());
  }

  void end_block(bool complete) {
    add_record();
    if (columns_ && !complete) {
      reading_.warn_cut_short();
    }
    names_.clear();
    record_.clear();
    columns_.reset();
    multi_ = block_started_ = header_expected_ = false;
  }

  Reading& reading_;
  std::string unpunctuated_;
  Words words_;
  bool yaml_header_ = false;
  bool header_expected_ = false;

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
