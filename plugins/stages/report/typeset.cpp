#include "typeset.hpp"

#include <array>

#include "plain_text.hpp"

namespace zmelt::report {
namespace {

struct Symbol {
  std::string_view ascii;
  std::string_view unicode;
  /// If Unicode lacks its subscripts.
  std::string_view markup = {};
};

constexpr std::array<Symbol, 12> symbols = {{{"T0", "T₀"},
                                             {"T_m", "Tₘ", "T<sub>m</sub>"},
                                             {"T_LS", "Tₗₛ", "T<sub>LS</sub>"},
                                             {"E_LS", "Eₗₛ", "E<sub>LS</sub>"},
                                             {"k_B", "k_B", "k<sub>B</sub>"},
                                             {"1/ps", "ps⁻¹"},
                                             {"1/K", "K⁻¹"},
                                             {"1/K²", "K⁻²"},
                                             {"ps^(-1/2)", "ps⁻¹ᐟ²"},
                                             {"ps^(−1/2)", "ps⁻¹ᐟ²"},
                                             {"ps^(-1/2)/K", "ps⁻¹ᐟ² K⁻¹"},
                                             {"⟨t⟩^(−1/2)", "⟨t⟩⁻¹ᐟ²"}}};

/// A part of a file's name, such as in "T0.csv" or "runs/T0", is no whole word.
bool is_word_at(std::string_view text, std::size_t at, std::string_view word) {
  const std::string_view before = text.substr(0, at);
  std::string_view after = text.substr(std::min(at + word.size(), text.size()));
  after.remove_prefix(after.starts_with('.') ? 1 : 0);
  return text.substr(at).starts_with(word) &&
         (before.empty() || before.ends_with(' ') || before.ends_with('(') ||
          before.ends_with("·")) &&
         (after.empty() || std::string_view(" ,;:)").find(after[0]) != std::string_view::npos);
}

std::string with_symbols(std::string text, bool as_markup) {
  for (const auto& [ascii, unicode, markup] : symbols) {
    const std::string_view shown = as_markup && !markup.empty() ? markup : unicode;
    for (std::size_t at = 0; (at = text.find(ascii, at)) != std::string::npos; ++at) {
      if (is_word_at(text, at, ascii)) {
        text.replace(at, ascii.size(), shown);
      }
    }
  }
  return text;
}

}  // namespace

std::string typeset(std::string_view text) { return with_symbols(std::string(text), false); }

std::string prose_html(std::string_view text) { return with_symbols(html(text), true); }

void typeset(Figure& figure) {
  figure.title = typeset(figure.title);
  for (Panel& panel : figure.panels) {
    for (std::string* text : {&panel.title, &panel.x_label, &panel.y_label}) {
      *text = typeset(*text);
    }
    for (Series& series : panel.series) {
      series.label = typeset(series.label);
    }
  }
}

}  // namespace zmelt::report
