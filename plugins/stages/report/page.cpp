#include "page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

#include "inline_svg.hpp"
#include "numbers.hpp"
#include "page_style.hpp"
#include "plain_text.hpp"
#include "typeset.hpp"

namespace zmelt::report {
namespace {

using Stages = std::vector<const StageResult*>;

constexpr const char* skeleton = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<header><h1>{0}</h1>
<nav>{2}</nav></header>
<main>
{3}</main>
</body>
</html>
)";

std::string stage_heading(const StageResult& stage) {
  const std::string plugin =
      stage.plugin == stage.name ? "" : " <small>" + html(stage.plugin) + "</small>";
  return fmt::format("<h3>{}{}</h3>\n", html(stage.name), plugin);
}

/// Text on the left and figures on the right.
std::string side_by_side(const std::string& text, const std::string& figures) {
  if (figures.empty()) {
    return "<div class=\"alone\">\n" + text + "</div>\n";
  }
  return fmt::format("<div class=\"beside\"><div class=\"words\">\n{}</div><div>\n{}</div></div>\n",
                     text, figures);
}

std::string folded(const std::string& heading, const std::string& body, bool is_open = false) {
  return body.empty() ? ""
                      : fmt::format("<details{}><summary>{}</summary>\n{}</details>\n",
                                    is_open ? " open" : "", heading, body);
}

/// Hands out each figure once, numbered in the order of the page.
class FigureStock {
 public:
  explicit FigureStock(const std::vector<DrawnFigure>& figures) {
    std::ranges::transform(figures, std::back_inserter(left_),
                           [](const DrawnFigure& each) { return &each; });
  }

  std::string take(const std::function<bool(const MergedFigure&)>& wanted) {
    std::string taken;
    std::erase_if(left_, [&](const DrawnFigure* each) {
      const bool is_wanted = wanted(each->merged);
      taken += is_wanted ? element(*each) : "";
      return is_wanted;
    });
    return taken;
  }

 private:
  std::string element(const DrawnFigure& drawn) {
    const auto& [merged, script, drawing] = drawn;
    const Figure& figure = merged.figure;
    ++number_;
    const auto link = [&](const char* ending, const char* text) {
      return fmt::format("<a href=\"figures/{}.{}\">{}</a>", figure.name, ending, text);
    };
    return fmt::format(
        "<figure id=\"figure-{}\">\n{}<figcaption><b>Figure {}.</b> {} <span class=\"files\">{}{} "
        "· {}</span>"
        "</figcaption>\n</figure>\n",
        figure.name,
        drawing.svg.empty() ? "<p class=\"warning\">Not drawn: " + html(drawing.failure) + "</p>\n"
                            : fmt::format("<div class=\"scroll\" tabindex=\"0\" role=\"img\" "
                                          "aria-label=\"{}\" style=\"--width:{}px\">\n{}</div>\n",
                                          html(figure.title), script.width_px,
                                          inline_svg(drawing.svg, fmt::format("f{}-", number_))),
        number_,
        prose_html(drawing.svg.empty() ? figure.title + ". " + figure.caption : figure.caption),
        drawing.svg.empty() ? "" : link("svg", "SVG") + " · ", link("dat", "data"),
        link("gp", "script"));
  }

  std::vector<const DrawnFigure*> left_;
  int number_ = 0;
};

/// The answer, what limits it, and the other stages' answers to the same question.
std::string answer_text(const StageResult& chosen, const Stages& stages) {
  const Answer& answer = chosen.answer;
  std::string others;
  bool is_preferred = true;
  for (const StageResult* stage : stages) {
    const Answer& other = stage->answer;
    if (stage != &chosen && other.question == answer.question && !other.limitation.empty()) {
      is_preferred = is_preferred && other.priority < answer.priority;
      others +=
          fmt::format("<li><b>{}:</b> {} {}</li>\n", html(stage->name), prose_html(other.text),
                      other.limitation == answer.limitation ? "" : prose_html(other.limitation));
    }
  }
  const char* advice = is_preferred ? "<b>Quote it</b> rather than these, which differ in their "
                                      "method, and perhaps in their pressure:"
                                    : "These are from other runs, settings or methods, so quote "
                                      "the one that suits your system and pressure:";
  return fmt::format(
      "<h2>{}</h2>\n{}<p>{} {}</p>\n{}", html(answer.question), estimate_cards(chosen, 1),
      prose_html(answer.text), prose_html(answer.limitation),
      others.empty()
          ? ""
          : fmt::format("<p>That answer is from the stage <b>{}</b>. {}</p>\n<ul>{}</ul>\n",
                        html(chosen.name), advice, others));
}

/// The first screen: the answers, beside the figure behind the first of them.
std::string answers_section(const Stages& stages, FigureStock& stock) {
  std::string text;
  std::string exhibits;
  for (const StageResult* stage : answering_stages(stages)) {
    if (text.empty()) {
      exhibits = stock.take(
          [&](const MergedFigure& each) { return each.given_name == stage->answer.figure; });
    }
    text += answer_text(*stage, stages);
    exhibits += reading_tables(stage->answer.tables);
  }
  return text.empty() ? "" : side_by_side(text, exhibits);
}

/// A warning that several stages give stands once.
std::vector<std::string> warning_paragraphs(const Stages& stages) {
  std::vector<std::string> texts;
  std::vector<std::string> paragraphs;
  for (const StageResult* stage : stages) {
    std::ranges::copy_if(stage->warnings, std::back_inserter(texts), [&](const std::string& text) {
      return std::ranges::count(texts, text) == 0;
    });
  }
  for (const std::string& text : texts) {
    std::string names;
    for (const StageResult* stage : stages) {
      names += std::ranges::count(stage->warnings, text) == 0
                   ? ""
                   : (names.empty() ? "" : ", ") + html(stage->name);
    }
    paragraphs.push_back(
        fmt::format("<p class=\"warning\"><b>{}:</b> {}</p>\n", names, prose_html(text)));
  }
  return paragraphs;
}

/// A pipeline builds up to its conclusion, so the last stage comes first. Figures that several
/// stages share come before the last of those.
std::string findings_section(const Stages& stages, FigureStock& stock) {
  std::string section;
  for (const StageResult* stage : Stages(stages.rbegin(), stages.rend())) {
    std::set<std::string> names;
    const auto own = [&](bool shared) {
      return stock.take([&](const MergedFigure& each) {
        const bool is_wanted = each.figure.role == Figure::Role::result &&
                               each.stages.back() == stage &&
                               (each.stages.front() != stage) == shared;
        for (const StageResult* other : is_wanted ? each.stages : Stages()) {
          names.insert(html(other->name));
        }
        return is_wanted;
      });
    };
    if (const std::string figures = own(true); !figures.empty()) {
      section += side_by_side(
          fmt::format("<h3>Side by side</h3>\n<p>These figures compare the stages {}.</p>\n",
                      fmt::join(names, ", ")),
          figures);
    }
    std::string list;
    for (const std::string& finding : stage->findings) {
      list += "<li>" + prose_html(finding) + "</li>\n";
    }
    const std::string text = estimate_cards(*stage) +
                             (list.empty() ? "" : "<ul>" + list + "</ul>\n") +
                             reading_tables(stage->finding_tables);
    if (const std::string figures = own(false); !text.empty() || !figures.empty()) {
      section += side_by_side(stage_heading(*stage) + text, figures);
    }
  }
  return section.empty() ? "<p>No earlier stage reported a finding.</p>\n" : section;
}

std::string diagnostics_folds(const Stages& stages, FigureStock& stock) {
  std::string folds;
  for (const StageResult* stage : stages) {
    bool warns = false;
    const std::string figures = stock.take([&](const MergedFigure& each) {
      warns = warns || (each.stages.back() == stage && each.figure.role == Figure::Role::warning);
      return each.stages.back() == stage;
    });
    folds += folded("Diagnostics of " + html(stage->name), figures, warns);
  }
  return folds;
}

std::string tables_section(const Stages& stages) {
  std::string section;
  for (const StageResult* stage : stages) {
    if (const std::string tables = stage_tables(*stage); !tables.empty()) {
      section += stage_heading(*stage) + tables;
    }
  }
  return section;
}

std::string provenance_section(const Value& provenance) {
  const auto shown = [](const Value& value) {
    return value.type() == Value::Type::text ? html(value.text())
                                             : fmt::format("{:.0f}", value.number());
  };
  std::string section = "<table class=\"facts\">\n";
  for (const auto& [key, name] : {std::pair{"pipeline_file", "Pipeline"},
                                  {"seed", "Seed"},
                                  {"version", "zmelt version"},
                                  {"plugin_abi", "Plugin ABI"},
                                  {"vector_target", "CPU target"}}) {
    section += fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", name, shown(provenance.at(key)));
  }
  section += "</table>\n<h3>Plugins</h3>\n<table class=\"facts\">\n";
  for (const Value& plugin : provenance.at("plugins").list()) {
    section += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td></tr>\n", shown(plugin.at("kind")),
                           shown(plugin.at("name")), shown(plugin.at("file")));
  }
  return section + "</table>\n<h3>Pipeline</h3>\n<pre>" + shown(provenance.at("pipeline")) +
         "</pre>\n";
}

}  // namespace

std::string page_of(const Stages& stages, const std::vector<DrawnFigure>& figures,
                    const Value& provenance) {
  std::string links;
  std::string sections;
  const auto add = [&](const char* id, const std::string& heading, const std::string& body) {
    if (!body.empty()) {
      links += fmt::format("<a href=\"#{}\">{}</a> ", id, heading);
      sections +=
          fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", id, heading, body);
    }
  };
  FigureStock stock(figures);
  if (const std::string answers = answers_section(stages, stock); !answers.empty()) {
    sections = "<section id=\"answer\">\n" + answers + "</section>\n";
  }
  const std::vector<std::string> warnings = warning_paragraphs(stages);
  add("warnings", fmt::format("Warnings ({})", warnings.size()),
      fmt::format("{}", fmt::join(warnings, "")));
  add("findings", "Findings", findings_section(stages, stock));
  add("details", "Details",
      diagnostics_folds(stages, stock) + folded("Tables", tables_section(stages)) +
          folded("Provenance", provenance_section(provenance)));
  return fmt::format(skeleton, html(provenance.at("title").text()), page_style, links, sections);
}

}  // namespace zmelt::report
