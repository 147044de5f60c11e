#include "runtime/campaign/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <iostream>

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
}

void Database::execute(const char* sql) const {
  check(sqlite3_exec(handle_.get(), sql, nullptr, nullptr, nullptr));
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
                  "it from a copy, salvage it with sqlite3's .recover, or start over "
                  "with --fresh",
                  path_, cause));
}

Statement::Statement(const Database& database, const char* sql)
    : database_(database), handle_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  database.check(sqlite3_prepare_v2(database.handle_.get(), sql, -1, &prepared, nullptr));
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
