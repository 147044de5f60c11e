// The bytes of a file or of a buffer, unpacked if they are gzipped.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace zmelt::text {

class ByteStream {
 public:
  virtual ~ByteStream() = default;

  /// Fills `size` bytes, or fewer once the stream has ended. Throws InputError.
  virtual std::size_t read(char* into, std::size_t size) = 0;
  /// Whether the stream ended in the middle of compressed data.
  virtual bool cut_short() const { return false; }
};

/// Pipes are read too. Throws InputError if the file cannot be opened.
std::unique_ptr<ByteStream> open_file(const std::string& path);
/// `bytes` must outlive the stream. Messages call it `name`.
std::unique_ptr<ByteStream> open_memory(const std::string& name, std::string_view bytes);

}  // namespace zmelt::text
