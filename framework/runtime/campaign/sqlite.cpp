#include "runtime/campaign/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>
#include <zlib.h>

#include <bit>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <span>

#include "runtime/execution/interrupt.hpp"
#include "zmelt/value.hpp"

namespace zmelt::runtime {
namespace {

/// A user's query may hold the file for any time, and a campaign should outlast it.
int wait_for_reader(void* /*unused*/, int attempts) {
  if (attempts == 500) {
    std::cerr << "zmelt: waiting for another program to let go of the run store\n";
  }
  sqlite3_sleep(10);
  return stop_requested() && attempts >= 100 ? 0 : 1;
}

/// Each value counts as its length in bytes, which is −1 for NULL, and then those bytes. The length
/// has 64 bits, a number is a double, and both are little-endian.
void crc32_of(sqlite3_context* context, int count, sqlite3_value** values) {
  static_assert(std::endian::native == std::endian::little);
  uLong checksum = 0;
  const auto add = [&](const void* data, std::int64_t size) {
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(&size), sizeof size);
    if (size > 0) {
      checksum = crc32_z(checksum, static_cast<const Bytef*>(data), static_cast<z_size_t>(size));
    }
  };
  for (sqlite3_value* value : std::span(values, static_cast<std::size_t>(count))) {
    const int type = sqlite3_value_type(value);
    if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) {
      const double number = sqlite3_value_double(value);
      add(&number, sizeof number);
    } else {
      const void* data = sqlite3_value_blob(value);
      add(data, type == SQLITE_NULL ? -1 : sqlite3_value_bytes(value));
    }
  }
  sqlite3_result_int64(context, static_cast<sqlite3_int64>(checksum));
}

}  // namespace

Database::Database(std::string path, bool create)
    : path_(std::move(path)), handle_(nullptr, sqlite3_close_v2) {
  sqlite3* opened = nullptr;
  // An absolute path cannot be mistaken for a "file:" URI.
  const int status =
      sqlite3_open_v2(std::filesystem::absolute(path_).c_str(), &opened,
                      SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0), nullptr);
  handle_.reset(opened);
  check(status);
  sqlite3_busy_handler(opened, wait_for_reader, nullptr);
  check(sqlite3_create_function(opened, "crc32_of", -1, SQLITE_UTF8, nullptr, crc32_of, nullptr,
                                nullptr));
}

void Database::execute(const std::string& sql) const {
  check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Database::integer(const std::string& sql) const {
  Statement query(*this, sql);
  return query.step() ? query.integer(0) : 0;
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) {
    return;
  }
  std::string cause = sqlite3_errmsg(handle_.get());
  if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB) {
    damaged(cause);
  }
  if (status == SQLITE_ERROR) {
    throw InputError(
        fmt::format("{}: SQLite {} cannot work with the run store: {}. It has been left as it is. "
                    "zmelt needs SQLite 3.26 or later, and the store's tables as it made them",
                    path_, sqlite3_libversion(), cause));
  }
  const int system_error = sqlite3_system_errno(handle_.get());
  if (system_error != 0 && system_error != ENOENT) {
    cause += fmt::format(" ({})", std::strerror(system_error));
  }
  throw Error(
      fmt::format("{}: {}. The runs already stored are safe: make sure that the folder is "
                  "writable and the disk has room, then run the same command again",
                  path_, cause));
}

void Database::damaged(const std::string& cause) const {
  throw InputError(
      fmt::format("{}: the run store is damaged: {}. It has been left as it is. Restore "
                  "it from a copy, or start over with --fresh",
                  path_, cause));
}

Statement::Statement(const Database& database, const std::string& sql)
    : database_(database), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  database.check(sqlite3_prepare_v2(database.handle_.get(), sql.c_str(), -1, &prepared, nullptr));
  handle_.reset(prepared);
}

bool Statement::step() {
  const int status = sqlite3_step(handle_.get());
  database_.check(status);
  return status == SQLITE_ROW;
}

void Statement::reset() { sqlite3_reset(handle_.get()); }

double Statement::number(int column) const {
  return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL
             ? missing
             : sqlite3_column_double(handle_.get(), column);
}

std::int64_t Statement::integer(int column) const {
  return sqlite3_column_int64(handle_.get(), column);
}

std::string Statement::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
  const auto size = static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column));
  return data == nullptr ? std::string() : std::string(data, size);
}

void Statement::bind(int position, double value) {
  database_.check(sqlite3_bind_double(handle_.get(), position, value));
}

void Statement::bind(int position, std::int64_t value) {
  database_.check(sqlite3_bind_int64(handle_.get(), position, value));
}

// NOLINTBEGIN(performance-no-int-to-ptr): SQLITE_TRANSIENT is such a cast
void Statement::bind(int position, const std::string& text) {
  database_.check(sqlite3_bind_text64(handle_.get(), position, text.data(), text.size(),
                                      SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Statement::bind(int position, Blob blob) {
  database_.check(sqlite3_bind_blob64(handle_.get(), position,
                                      blob.bytes.empty() ? nullptr : blob.bytes.data(),
                                      blob.bytes.size(), SQLITE_TRANSIENT));
}
// NOLINTEND(performance-no-int-to-ptr)

}  // namespace zmelt::runtime
