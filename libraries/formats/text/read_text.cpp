#include "text/read_text.hpp"

#include <fmt/format.h>

#include "text/line_reader.hpp"
#include "zmelt/error.hpp"

namespace zmelt::text {

std::string read_text(const std::string& path, std::size_t limit_bytes) {
  LineReader lines(path);
  std::string text;
  while (const auto line = lines.next()) {
    text += *line;
    text += lines.line_ended() ? "\n" : "";
    if (text.size() > limit_bytes) {
      throw InputError(fmt::format("{}: it is larger than {} bytes", path, limit_bytes));
    }
  }
  return text;
}

}  // namespace zmelt::text
