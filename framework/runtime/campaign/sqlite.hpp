// SQLite's handles as values, with failures turned into errors that name the file and the cause.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace zmelt::runtime {

/// Bytes, as opposed to text.
struct Blob {
  std::string_view bytes;
};

/// Its SQL has the function crc32_of(VALUE, ...).
class Database {
 public:
  Database(std::string path, bool create);

  const std::string& path() const { return path_; }
  void execute(const std::string& sql) const;
  /// The first value that the SQL gives, or else 0.
  std::int64_t integer(const std::string& sql) const;
  std::int64_t format() const { return integer("PRAGMA user_version"); }
  /// Throws InputError if the file is damaged, and Error for any other failure.
  void check(int status) const;
  [[noreturn]] void damaged(const std::string& cause) const;

 private:
  friend class Statement;
  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

class Statement {
 public:
  Statement(const Database& database, const std::string& sql);

  /// Starts again with these parameters, which are copied. NaN is bound as NULL.
  template <class... Parameters>
  Statement& with(const Parameters&... parameters) {
    reset();
    int position = 0;
    (bind(++position, parameters), ...);
    return *this;
  }

  /// Moves to the next row, if there is one.
  bool step();
  void reset();

  /// NULL reads as NaN.
  double number(int column) const;
  std::int64_t integer(int column) const;
  /// Of text or a blob.
  std::string bytes(int column) const;

 private:
  void bind(int position, double value);
  void bind(int position, std::int64_t value);
  void bind(int position, bool value) { bind(position, std::int64_t{value ? 1 : 0}); }
  void bind(int position, const std::string& text);
  void bind(int position, Blob blob);

  const Database& database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

}  // namespace zmelt::runtime
