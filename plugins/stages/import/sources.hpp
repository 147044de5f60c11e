// The files that the stage reads, each with what the pipeline says of it.
#pragma once

#include <string>
#include <vector>

#include "traces/options.hpp"
#include "zmelt/setting.hpp"
#include "zmelt/settings.hpp"

namespace zmelt::importing {

struct Source {
  /// One file, or the consecutive files of one run.
  std::vector<std::string> paths;
  /// The first path, as seen from the pipeline.
  std::string name;
  traces::Options options;
  double initial_temperature_K = missing;
};

/// "files", and the settings that its entries inherit.
std::vector<Setting> source_settings();

/// Each file comes once, with the entry that has settings of its own or else the first to name it.
/// Throws InputError for entries that differ over a file, for one that names no file and, if
/// `must_be_readable`, for a file that cannot be opened.
std::vector<Source> find_sources(const Settings& settings, bool must_be_readable);

}  // namespace zmelt::importing
