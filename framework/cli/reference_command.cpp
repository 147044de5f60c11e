// The reference page, from the plugins' declarations.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "cli/commands.hpp"
#include "cli/declarations.hpp"

namespace zmelt::cli {
namespace {

std::string markdown_text(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    escaped += std::string_view("|*<\\").find(c) == std::string_view::npos ? "" : "\\";
    escaped += c == '\n' ? ' ' : c;
  }
  return escaped;
}

/// Prints each setting once, and refers to that place wherever it comes again.
class SettingsPrinter {
 public:
  void print(const std::vector<Setting>& settings, const std::string& owner) {
    std::string rows;
    std::map<std::string, std::vector<std::string>> repeated;
    for (const Setting& setting : settings) {
      const std::string text = rows_of(setting, "", settings);
      if (const auto [first, is_new] = owners_.emplace(text, owner); is_new) {
        rows += text;
      } else {
        repeated[first->second].push_back("`" + setting.name + "`");
      }
    }
    fmt::print("{}{}", rows.empty() ? "" : "\n| Setting | Value | Meaning |\n|---|---|---|\n",
               rows);
    for (const auto& [other, names] : repeated) {
      fmt::print("\nAs for {}: {}.\n", other, fmt::join(names, ", "));
    }
  }

 private:
  /// A member that repeats one of the plugin's own `settings` is only named.
  static std::string rows_of(const Setting& setting, const std::string& parent,
                             const std::vector<Setting>& settings) {
    const Setting& element = innermost(setting);
    std::string note =
        element.shorthand.empty() ? "" : " A lone value stands for `" + element.shorthand + "`.";
    std::string members;
    std::vector<std::string> shared;
    for (const Setting& member : element.members) {
      if (std::ranges::any_of(settings, [&](const Setting& own) {
            return own.name == member.name && own.help == member.help;
          })) {
        shared.push_back("`" + member.name + "`");
      } else {
        members += rows_of(
            member, parent + setting.name + (setting.type == Setting::Type::map ? "/NAME/" : "/"),
            settings);
      }
    }
    note +=
        shared.empty() ? "" : fmt::format(" Each may have its own {}.", fmt::join(shared, ", "));
    return fmt::format("| `{}{}` | {} | {}{} |\n{}", parent, setting.name,
                       markdown_text(facts_of(setting)), markdown_text(setting.help), note,
                       members);
  }

  /// The plugin under which each row first stood.
  std::map<std::string, std::string> owners_;
};

void print_opening(const runtime::Catalog& catalog) {
  fmt::print(
      "# Reference\n\n"
      "This page is the output of `zmelt plugins --markdown`; `scripts/update-reference` rewrites "
      "it.\n\n| Kind | Plugins |\n|---|---");
  std::string kind;
  for (const runtime::CatalogEntry& entry : catalog.entries()) {
    const Declaration& declared = entry.declaration;
    fmt::print("{0}[{1}](#{1}-{2})",
               declared.kind == kind ? ", " : " |\n| " + declared.kind + " | ", declared.name,
               declared.kind);
    kind = declared.kind;
  }
  fmt::print(" |\n\n## The pipeline\n");
  SettingsPrinter().print(runtime::pipeline_setting().members, "");
}

}  // namespace

void reference_command(const runtime::Catalog& catalog, const std::string& name) {
  if (name.empty()) {
    print_opening(catalog);
  }
  SettingsPrinter printer;
  for (const runtime::CatalogEntry& entry : entries_named(catalog.entries(), name)) {
    const Declaration& declared = entry.declaration;
    fmt::print("\n## {} ({})\n\n{}{}{}\n", declared.name, declared.kind,
               markdown_text(declared.help), declared.needs_system ? " It needs a `system`." : "",
               declared.product.empty() ? "" : " It gives `" + declared.product + "`.");
    printer.print(declared.settings, fmt::format("[{0}](#{0}-{1})", declared.name, declared.kind));
  }
}

}  // namespace zmelt::cli
