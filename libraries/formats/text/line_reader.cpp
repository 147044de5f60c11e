#include "text/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "zmelt/error.hpp"

namespace zmelt::text {

LineReader::LineReader(const std::string& path) : name_(path), stream_(open_file(path)) {}

LineReader::LineReader(const std::string& name, std::string_view bytes)
    : name_(name), stream_(open_memory(name, bytes)) {}

std::optional<std::string_view> LineReader::next() {
  const std::size_t length = find_line_end();
  const bool ended = length < unread().size();
  if (!ended && cut_short() && !accept_cut_short_) {
    fail_at(line_number_ + 1, "the gzip data end early: the file was cut short");
  }
  if (unread().empty()) {
    return std::nullopt;
  }
  std::string_view line = unread().substr(0, length);
  line_ended_ = ended;
  start_ += length + (ended ? 1 : 0);
  ++line_number_;
  if (line.find('\0') != std::string_view::npos) {
    fail("this is not text: it holds a zero byte");
  }
  // Files that were joined end to end have a byte-order mark at each joint.
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  while (line.starts_with(mark)) {
    line.remove_prefix(mark.size());
  }
  return line;
}

std::string_view LineReader::peek(std::size_t bytes) {
  const std::size_t wanted = std::max(bytes, find_line_end());
  while (unread().size() <= wanted && fill()) {
  }
  const std::string_view text = unread();
  return text.size() <= wanted ? text : text.substr(0, text.rfind('\n', wanted) + 1);
}

void LineReader::fail(std::string_view cause) const {
  fail_at(std::max<std::size_t>(line_number_, 1), cause);
}

void LineReader::fail_at(std::size_t line, std::string_view cause) const {
  throw InputError(fmt::format("{}: line {}: {}", name_, line, cause));
}

std::size_t LineReader::find_line_end() {
  for (std::size_t searched = 0;;) {
    const std::size_t end = unread().find('\n', searched);
    if (end != std::string_view::npos) {
      return end;
    }
    searched = unread().size();
    if (searched > longest_line_bytes) {
      fail_at(line_number_ + 1, fmt::format("it is longer than {} MB", longest_line_bytes >> 20));
    }
    if (!fill()) {
      return searched;
    }
  }
}

bool LineReader::fill() {
  if (exhausted_) {
    return false;
  }
  if (poll_) {
    poll_();
  }
  constexpr std::size_t block_bytes = std::size_t{1} << 16;
  const std::size_t kept = undecoded_.size();
  undecoded_.resize(kept + block_bytes);
  const std::size_t count = stream_->read(undecoded_.data() + kept, block_bytes);
  undecoded_.resize(kept + count);
  exhausted_ = count < block_bytes;

  const bool first = !encoding_;
  if (first) {
    if (const std::string_view format = binary_format(undecoded_); !format.empty()) {
      throw InputError(fmt::format("{}: this is not text: it is {}", name_, format));
    }
    encoding_ = detect_encoding(undecoded_);
  }
  text_.erase(0, start_);
  start_ = 0;
  const std::size_t fresh = text_.size();
  undecoded_.erase(0, append_utf8(text_, undecoded_, encoding_.value_or(Encoding{}), exhausted_));
  unify_line_ends(fresh);
  if (first && text_.starts_with("\xEF\xBB\xBF")) {
    start_ = 3;
  }
  return true;
}

void LineReader::unify_line_ends(std::size_t from) {
  if (!after_carriage_return_ && text_.find('\r', from) == std::string::npos) {
    return;
  }
  char* written = text_.data() + from;
  bool after_return = after_carriage_return_;
  for (const char character : std::string_view(text_).substr(from)) {
    if (character != '\n' || !after_return) {
      *written++ = character == '\r' ? '\n' : character;
    }
    after_return = character == '\r';
  }
  after_carriage_return_ = after_return;
  text_.resize(static_cast<std::size_t>(written - text_.data()));
}

}  // namespace zmelt::text
