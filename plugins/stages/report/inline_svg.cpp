#include "inline_svg.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace zmelt::report {
namespace {

std::string_view between(std::string_view text, std::string_view before, char after) {
  const std::size_t found = text.find(before);
  if (found == std::string_view::npos) {
    return {};
  }
  text.remove_prefix(found + before.size());
  return text.substr(0, text.find(after));
}

std::string page_tag(std::string tag, const std::string& prefix) {
  constexpr std::string_view defaults = R"( stroke-linecap="butt" stroke-linejoin="miter")";
  if (const std::size_t at = tag.find(defaults); at != std::string::npos) {
    tag.erase(at, defaults.size());
  }
  // Nothing refers to these names, and gnuplot 6 repeats them.
  if (const std::size_t at = tag.find(" id=\"gnuplot_plot_"); at != std::string::npos) {
    tag.erase(at, tag.find('"', at + 5) + 1 - at);
  }
  for (const std::string_view opening : {" id=\"", " id='", "href=\"#", "href='#", "url(#"}) {
    for (std::size_t at = 0; (at = tag.find(opening, at)) != std::string::npos;) {
      at += opening.size();
      tag.insert(at, prefix);
    }
  }
  return tag;
}

/// If the tag places gnuplot's filled circle, the start of a path that draws such circles.
std::string dot_path(std::string_view tag) {
  const std::string_view radius = between(tag, ") scale(", ')');
  const std::string_view colour = between(tag, " color='", '\'');
  if (!tag.starts_with("<use xlink:href='#gpPt6' transform='translate(") || radius.empty() ||
      colour.empty()) {
    return "";
  }
  const std::string_view opacity = between(tag, "opacity='", '\'');
  return fmt::format(
      "<path stroke='{}' opacity='{}' style='stroke-width:calc(2*{}px)' stroke-linecap='round' d='",
      colour, opacity.empty() ? "1" : opacity, radius);
}

}  // namespace

std::string inline_svg(std::string_view svg, const std::string& prefix) {
  std::string element;
  std::string open_path;
  // gnuplot escapes "<" in text and puts no text of ours in attributes, so "<" opens a tag.
  for (svg.remove_prefix(svg.find("<svg")); !svg.empty();) {
    const std::string_view piece = svg.substr(0, svg.find('<', 1));
    svg.remove_prefix(piece.size());
    const std::string_view tag = piece.substr(0, std::min(piece.find('>'), piece.size() - 1) + 1);
    if (const std::string path = dot_path(tag); path != open_path) {
      element += (open_path.empty() ? "" : "'/>") + path;
      open_path = path;
    }
    if (!open_path.empty()) {
      element += fmt::format("M{}h0", between(tag, "translate(", ')'));
    } else if (tag.starts_with("<g fill=") && svg.starts_with("</g>\n")) {
      svg.remove_prefix(std::min(svg.find('<', 1), svg.size()));
    } else if (tag != "<title>" && tag != "</title>") {
      element += page_tag(std::string(tag), prefix);
      element += piece.substr(tag.size());
    }
  }
  return element;
}

}  // namespace zmelt::report
