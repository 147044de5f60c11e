// One trace in the many layouts that programs and people give it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "support/traces.hpp"

namespace zmelt::test {
namespace {

using Texts = std::vector<std::string>;

struct Field {
  std::string name;
  std::string unit;
  /// Gives the value from the time in ps and the temperature.
  double (*value)(double, double);
};

class Writer {
 public:
  explicit Writer(unsigned seed) : random_(seed) {}

  /// Whether the layout says all that a reader needs, and in a way that has one meaning.
  bool is_clear = true;

  std::string write() {
    choose_fields();
    separator_ = any_of({",", ";", "\t", " ", "   ", " | "});
    const bool has_blanks = separator_.find_first_not_of(' ') == std::string::npos;
    decimal_ = chance(4) ? "," : ".";
    thousands_ =
        chance(4) ? any_of({decimal_ == "," ? "." : ",", "'", has_blanks ? "'" : " "}) : "";
    has_row_names_ = chance(6);
    std::string text = any_of({"", "\xEF\xBB\xBF"}) +
                       any_of({"", "", "Copper, 500 atoms\n", "# made by md 2.1\n\n"});
    text += header();
    for (int row = 0; row <= 100; ++row) {
      Texts cells(has_row_names_ ? 1 : 0, fmt::format("\"{}\"", row + 1));
      for (const Field& field : fields_) {
        cells.push_back(number(field.value(0.02 * row, std::stod(rows("{2:.2f}", row, row)))));
      }
      text += fmt::format("{}\n{}", fmt::join(cells, separator_), chance(50) ? "\n" : "");
    }
    return text;
  }

 private:
  bool chance(unsigned one_in) { return random_() % one_in == 0; }
  std::string any_of(const Texts& choices) { return choices[random_() % choices.size()]; }

  void choose_fields() {
    const std::string time = any_of({"time", "Time", "TIME", "Simulation time"});
    fields_ = {{any_of({"T", "temp", "Temperature"}), any_of({"K", "kelvin"}),
                [](double, double kelvin) { return kelvin; }},
               chance(2) ? Field{time, "ps", [](double ps, double) { return ps; }}
                         : Field{time, "fs", [](double ps, double) { return 1000 * ps; }}};
    if (chance(2)) {
      fields_.push_back(
          {any_of({"Total Energy", "Etot"}), "eV", [](double, double) { return -1250.5; }});
    }
    if (chance(2)) {
      fields_.push_back(
          {any_of({"Volume", "Box volume"}), "nm3", [](double, double) { return 7.25; }});
    }
    std::ranges::shuffle(fields_, random_);
  }

  std::string header() {
    const std::string style =
        any_of({"{} ({})", "{}[{}]", "{}{{{}}}", "{}_{}", "{}/{}", "units", "comments", "none"});
    const std::string separator =
        chance(4) ? any_of({",", ";", "\t", " ", "   ", " | "}) : separator_;
    const std::string mark = any_of({"", "# ", "#"});
    Texts names;
    Texts units;
    std::string comments;
    for (const Field& field : fields_) {
      names.push_back(style[0] == '{' ? fmt::format(fmt::runtime(style), field.name, field.unit)
                                      : field.name);
      units.push_back(field.unit);
      comments += fmt::format("# column {}: {} ({})\n", names.size(), field.name, field.unit);
      // Nothing tells "Box volume" from two names.
      is_clear &= separator != " " || !field.name.starts_with("Box") || style == "comments" ||
                  style.ends_with(')');
    }
    is_clear &=
        style != "none" && (!has_row_names_ || (separator == separator_ && style != "comments"));
    return style == "comments"
               ? comments
               : fmt::format("{}{}\n", mark, fmt::join(names, separator)) +
                     (style == "units" ? fmt::format("{}{}\n", mark, fmt::join(units, separator))
                                       : "");
  }

  std::string number(double value) const {
    std::string text = fmt::format("{:.2f}", value);
    text.replace(text.size() - 3, 1, decimal_);
    text.insert(text.size() - 6 * static_cast<std::size_t>(std::abs(value) >= 1000),
                std::abs(value) >= 1000 ? thousands_ : "");
    return separator_ == "," && text.find(',') != std::string::npos ? '"' + text + '"' : text;
  }

  std::mt19937 random_;
  std::vector<Field> fields_;
  std::string separator_;
  std::string decimal_;
  std::string thousands_;
  bool has_row_names_ = false;
};

TEST_CASE(
    "Any layout of one trace gives the same row or, if it is unclear, a refusal with its cause") {
  int refused = 0;
  for (unsigned seed = 0; seed < 1500; ++seed) {
    Writer writer(seed);
    const std::string text = writer.write();
    INFO(seed << "\n" << text.substr(0, 300));
    try {
      const Run run = import_trace(text).only();
      check_melt(run);
      CHECK(run.initial_temperature_K == 2000);
    } catch (const InputError& error) {
      ++refused;
      INFO(error.what());
      CHECK_FALSE(writer.is_clear);
      CHECK_THAT(error.what(), Catch::Matches("trace: line \\d+: .*(column|unit|table|time).*"));
    }
  }
  CHECK(refused > 100);
}

}  // namespace
}  // namespace zmelt::test
