#include "plain_text.hpp"

#include <fmt/format.h>

#include "text/encoding.hpp"

namespace zmelt::report {
namespace {

bool is_alphanumeric(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

/// Leaves only characters that XML allows.
std::string printable(std::string_view bytes, char line_break) {
  std::string clean;
  text::append_utf8(clean, bytes, {}, true);
  for (std::size_t i = 0; i < clean.size(); ++i) {
    if (static_cast<unsigned char>(clean[i]) < ' ' || clean[i] == '\x7F') {
      clean[i] = clean[i] == '\n' ? line_break : ' ';
    } else if (clean.compare(i, 3, "\uFFFE") == 0 || clean.compare(i, 3, "\uFFFF") == 0) {
      clean.replace(i, 3, "\uFFFD");
    }
  }
  return clean;
}

/// In ems. A character's whole width goes to its first byte.
double byte_width(char c) {
  const auto among = [c](std::string_view set) { return set.find(c) != std::string_view::npos; };
  if (static_cast<unsigned char>(c) >= 0x80) {
    // From U+3000 on come the full-width scripts.
    return continues_character(c) ? 0 : static_cast<unsigned char>(c) >= 0xE3 ? 1.05 : 0.75;
  }
  if (among(" .,:;'|/ijlI")) {
    return 0.33;
  }
  if (among("()[]-!frt")) {
    return 0.41;
  }
  if (among("mwMW@%")) {
    return 1;
  }
  return (c >= 'A' && c <= 'Z') || among("+<=>^~#&") ? 0.8 : 0.64;
}

}  // namespace

std::string one_line(std::string_view text) { return printable(text, ' '); }

std::string html(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text, '\n')) {
    const bool markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    escaped += markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

std::string gnuplot_string(std::string_view text) {
  const std::string line = one_line(text);
  std::string quoted = "\"";
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    if (line.compare(i, 3, "\\U+") == 0) {
      // gnuplot 6 would take these three for the start of a code point.
      quoted += "&#x5C;";
    } else if (c == '\\' || c == '`' || c == '@') {
      quoted += fmt::format("\\{:o}", static_cast<int>(c));
    } else if (c == '"') {
      quoted += "\\\"";
    } else if (line.compare(i, 3, "&#x") == 0) {
      // The svg terminal takes these three for a character reference and copies them unescaped.
      quoted += "&#x26;";
    } else if (c == '>' && line.substr(0, i).ends_with("]]")) {
      // XML forbids these three in text, and the terminal does not escape them.
      quoted += "&#x3E;";
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

std::string url_path(std::string_view path) {
  std::string encoded;
  for (const char c : path) {
    const bool plain = is_alphanumeric(c) || c == '-' || c == '_' || c == '.' || c == '/';
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

std::string file_stem(std::string_view name) {
  constexpr std::size_t longest = 100;
  std::string stem;
  for (const char c : name.substr(0, longest)) {
    if (is_alphanumeric(c) || c == '_') {
      stem += c;
    } else if (!stem.empty() && stem.back() != '-') {
      stem += '-';
    }
  }
  if (stem.ends_with('-')) {
    stem.pop_back();
  }
  return stem.empty() ? "figure" : stem;
}

double text_width(std::string_view text, double font_px) {
  double ems = 0;
  for (const char c : text) {
    ems += byte_width(c);
  }
  return ems * font_px;
}

std::vector<std::string> wrap(std::string_view text, double font_px, double width_px) {
  const std::string whole = one_line(text);
  std::vector<std::string> lines;
  for (std::string_view rest = whole; !rest.empty();) {
    std::size_t end = 1;
    double width = byte_width(rest[0]) * font_px;
    for (; end < rest.size(); ++end) {
      width += byte_width(rest[end]) * font_px;
      if (width > width_px && !continues_character(rest[end])) {
        break;
      }
    }
    const std::size_t space = end < rest.size() ? rest.rfind(' ', end) : std::string_view::npos;
    const bool at_space = space != std::string_view::npos;
    lines.emplace_back(rest.substr(0, at_space ? space : end));
    rest.remove_prefix(at_space ? space + 1 : end);
  }
  return lines;
}

}  // namespace zmelt::report
