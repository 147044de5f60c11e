// The stages' numbers as HTML.
#pragma once

#include <string>

#include "zmelt/stage.hpp"

namespace zmelt::report {

/// A card for each member of the summary that is a {value, low, high}, up to `most`.
std::string estimate_cards(const StageResult& stage, std::size_t most = SIZE_MAX);

/// Tables that a stage has made for reading.
std::string reading_tables(const std::vector<Table>& tables);

/// The stage's small tables in full, and links to all of them.
std::string stage_tables(const StageResult& stage);

}  // namespace zmelt::report
