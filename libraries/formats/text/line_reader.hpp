// Reads a user's file line by line in bounded memory, whatever its compression (gzip), encoding
// (UTF-8, UTF-16, UTF-32, Windows-1252) and line ends (LF, CRLF, CR). Every parser takes a
// LineReader, so it runs on a buffer in memory as it does on a file.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "text/byte_stream.hpp"
#include "text/encoding.hpp"

namespace zmelt::text {

/// Every member that reads throws InputError, naming the file, if it is unreadable or not text.
class LineReader {
 public:
  static constexpr std::size_t longest_line_bytes = std::size_t{32} << 20;

  explicit LineReader(const std::string& path);
  /// `bytes` must outlive the reader. Messages call it `name`.
  LineReader(const std::string& name, std::string_view bytes);

  /// The next line as UTF-8, without its end. It is good until the next call of `next` or `peek`.
  std::optional<std::string_view> next();
  /// The whole lines among about the next `bytes`, and at least one, for recognising a format.
  /// They stay unread, and the view is good as long as that of `next`.
  std::string_view peek(std::size_t bytes);

  const std::string& name() const { return name_; }
  /// Of the line last returned, counted from 1.
  std::size_t line_number() const { return line_number_; }
  /// False if the line last returned ran into the end of the file, so that it may be half written.
  bool line_ended() const { return line_ended_; }

  /// Makes a gzip file that was cut short end like a plain one, where it is otherwise an error.
  void accept_cut_short() { accept_cut_short_ = true; }
  bool cut_short() const { return stream_->cut_short(); }

  /// Has `poll` called before each block is read, so that a long file can be interrupted.
  void poll_with(std::function<void()> poll) { poll_ = std::move(poll); }

  /// Throws InputError as "file: line N: cause", for the line last returned or a given one.
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const;

 private:
  /// Adds a block to `text_`, or returns false at the end of the file.
  bool fill();
  void unify_line_ends(std::size_t from);
  /// The length of the unread text up to its first "\n" or its end.
  std::size_t find_line_end();
  std::string_view unread() const { return std::string_view(text_).substr(start_); }

  std::string name_;
  std::unique_ptr<ByteStream> stream_;
  std::function<void()> poll_;
  std::optional<Encoding> encoding_;
  std::string undecoded_;
  std::string text_;
  std::size_t start_ = 0;
  std::size_t line_number_ = 0;
  bool line_ended_ = true;
  bool after_carriage_return_ = false;
  bool exhausted_ = false;
  bool accept_cut_short_ = false;
};

}  // namespace zmelt::text
