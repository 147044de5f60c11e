// Each stored row has a checksum of its contents, since SQLite checks only its own structure.
#pragma once

#include <string>

#include "runtime/campaign/sqlite.hpp"

namespace zmelt::runtime {

/// The first format of the store that has checksums and method numbers.
inline constexpr std::int64_t checksummed_format = 4;

/// An SQL condition: whether a row of the table is as it was written. It always holds in a store
/// that has no checksums yet.
std::string is_intact_sql(const Database& database, std::string_view table);
/// SQL that gives the table's rows their checksums, where the condition holds.
std::string set_checksums_sql(std::string_view table, std::string_view condition);
/// The same for every row of every table.
void set_all_checksums(const Database& database);

}  // namespace zmelt::runtime
