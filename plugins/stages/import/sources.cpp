#include "sources.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <map>

#include "find_files.hpp"

namespace zmelt::importing {
namespace {

/// What `settings` leaves out stays as it is in `source`.
Source with_settings(Source source, const Settings& settings) {
  const auto number = [&](const char* key, double& value) {
    value = settings.has(key) ? settings.number(key) : value;
  };
  const auto text = [&](const char* key, std::string& value) {
    value = settings.has(key) ? settings.text(key) : value;
  };
  number("initial_temperature_K", source.initial_temperature_K);
  number("timestep_fs", source.options.timestep_fs);
  number("epsilon_K", source.options.epsilon_K);
  number("run_length_ps", source.options.run_length_ps);
  text("units", source.options.units);
  text("column", source.options.column);
  text("time_unit", source.options.time_unit);
  return source;
}

/// What an entry says of its files, in a form that can be compared. A bare path says nothing.
std::string own_settings(const Settings& entry) {
  std::string own = entry.boolean("join") ? "join " + entry.text("path") + "\n" : "";
  for (const auto& [key, value] : entry.value().object()) {
    if (key != "path" && key != "join") {
      own += value.type() == Value::Type::text ? fmt::format("{} {}\n", key, value.text())
                                               : fmt::format("{} {}\n", key, value.number());
    }
  }
  return own;
}

std::filesystem::path identity_of(const std::string& path) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(path, error);
  // A pipe has no canonical path.
  return error ? std::filesystem::path(path) : real;
}

struct Match {
  std::size_t entry = 0;
  std::string path;
  /// Whether another match stands for the same file.
  bool superseded = false;
};

std::vector<Match> find_matches(const std::vector<Settings>& entries) {
  std::vector<Match> matches;
  std::map<std::filesystem::path, std::size_t> chosen;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const std::string own = own_settings(entries[i]);
    for (const std::string& path : find_files(entries[i], "path")) {
      const auto [place, is_new] = chosen.emplace(identity_of(path), matches.size());
      if (!is_new) {
        Match& earlier = matches[place->second];
        const std::string earlier_own = own_settings(entries[earlier.entry]);
        if (own.empty() || own == earlier_own) {
          continue;
        }
        if (!earlier_own.empty()) {
          entries[i].fail("path",
                          fmt::format("{} also matches \"{}\", which has other settings; narrow "
                                      "one of the two, or move what they share to the stage",
                                      path, entries[earlier.entry].text("path")));
        }
        earlier.superseded = true;
        place->second = matches.size();
      }
      matches.push_back({i, path});
    }
  }
  std::erase_if(matches, [](const Match& match) { return match.superseded; });
  return matches;
}

}  // namespace

std::vector<Setting> source_settings() {
  std::vector<Setting> shared = {
      setting::number("timestep_fs",
                      "The timestep, where a trace does not state it. For rows with neither a step "
                      "nor a time, the time between rows.")
          .in("fs")
          .above(0)
          .optional(),
      setting::text("column", "A trace's temperature column: a name, or a number from 1.")
          .optional(),
      setting::choice("time_unit",
                      "The unit of a trace's time column that states none, or else of its first "
                      "column.",
                      {"fs", "ps", "ns"})
          .optional(),
      setting::choice("units", "The unit style of output from LAMMPS that does not state it.",
                      {"metal", "real", "lj", "si", "cgs", "electron", "micro", "nano"})
          .optional(),
      setting::number("run_length_ps",
                      "The length of each run, for a trace that holds several and does not show "
                      "where they begin.")
          .in("ps")
          .above(0)
          .optional(),
      setting::number("epsilon_K", "The unit of temperature of a trace in reduced (lj) units.")
          .in("K")
          .above(0)
          .optional(),
      setting::number("initial_temperature_K", "T₀ of the runs whose file does not show it.")
          .in("K")
          .above(0)
          .optional()};
  std::vector<Setting> entry = shared;
  entry.insert(entry.begin(), setting::text("path", "A path or a glob, relative to the pipeline."));
  entry.push_back(setting::boolean("join", "The files are the consecutive parts of one run.")
                      .by_default(false));
  shared.insert(shared.begin(),
                setting::list(setting::group("files",
                                             "Traces and runs tables: paths or globs, each alone "
                                             "or with settings of its own.",
                                             std::move(entry))
                                  .short_for("path")));
  return shared;
}

std::vector<Source> find_sources(const Settings& settings, bool must_be_readable) {
  const std::string folder = settings.path("");
  std::vector<Source> sources;
  const std::vector<Settings> entries = settings.groups("files");
  std::size_t last_entry = entries.size();
  for (const Match& match : find_matches(entries)) {
    const Settings& entry = entries[match.entry];
    const std::string& path = match.path;
    if (must_be_readable && access(path.c_str(), R_OK) != 0) {
      entry.fail("path", fmt::format("{} cannot be read: {}", path,
                                     std::generic_category().message(errno)));
    }
    if (match.entry != last_entry || !entry.boolean("join")) {
      sources.push_back(with_settings(with_settings({}, settings), entry));
      sources.back().name = path.substr(path.starts_with(folder) ? folder.size() : 0);
    }
    sources.back().paths.push_back(path);
    last_entry = match.entry;
  }
  return sources;
}

}  // namespace zmelt::importing
