#include "text/byte_stream.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cerrno>
#include <cstdio>
#include <new>
#include <system_error>
#include <utility>

#include "zmelt/error.hpp"

namespace zmelt::text {
namespace {

class FileStream final : public ByteStream {
 public:
  explicit FileStream(std::string path)
      : path_(std::move(path)), file_(std::fopen(path_.c_str(), "rbe")) {
    if (!file_) {
      fail();
    }
  }

  std::size_t read(char* into, std::size_t size) override {
    const std::size_t count = std::fread(into, 1, size, file_.get());
    if (std::ferror(file_.get()) != 0) {
      fail();
    }
    return count;
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  [[noreturn]] void fail() const {
    if (errno == EINTR) {
      throw Interrupted();
    }
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("{}: cannot be read: {}", path_, cause));
  }

  std::string path_;
  std::unique_ptr<std::FILE, Close> file_;
};

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string_view bytes) : rest_(bytes) {}

  std::size_t read(char* into, std::size_t size) override {
    const std::size_t count = rest_.copy(into, size);
    rest_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view rest_;
};

/// Inflates gzip (RFC 1952), and passes anything else through.
class UnpackingStream final : public ByteStream {
 public:
  UnpackingStream(std::string name, std::unique_ptr<ByteStream> source)
      : name_(std::move(name)), source_(std::move(source)) {
    refill();
    gzip_ = unread_.starts_with("\x1f\x8b");
    constexpr int expect_gzip_header = 16;
    if (gzip_ && inflateInit2(&zlib_, MAX_WBITS + expect_gzip_header) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  UnpackingStream(const UnpackingStream&) = delete;
  UnpackingStream& operator=(const UnpackingStream&) = delete;
  ~UnpackingStream() override {
    if (gzip_) {
      inflateEnd(&zlib_);
    }
  }

  std::size_t read(char* into, std::size_t size) override {
    if (gzip_) {
      return inflate_into(into, size);
    }
    const std::size_t count = unread_.copy(into, size);
    unread_.remove_prefix(count);
    return count + source_->read(into + count, size - count);
  }

  bool cut_short() const override { return cut_short_; }

 private:
  void refill() { unread_ = {block_.data(), source_->read(block_.data(), block_.size())}; }

  std::size_t inflate_into(char* into, std::size_t size) {
    zlib_.next_out = reinterpret_cast<Bytef*>(into);
    zlib_.avail_out = static_cast<uInt>(size);
    while (zlib_.avail_out > 0) {
      if (unread_.empty()) {
        refill();
      }
      if (unread_.empty() && !within_member_) {
        break;
      }
      zlib_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(unread_.data()));
      zlib_.avail_in = static_cast<uInt>(unread_.size());
      const int status = inflate(&zlib_, Z_NO_FLUSH);
      unread_.remove_prefix(unread_.size() - zlib_.avail_in);
      within_member_ = status != Z_STREAM_END;
      if (status == Z_STREAM_END) {
        // Appending to a gzip file adds another member.
        inflateReset(&zlib_);
      } else if (status == Z_BUF_ERROR) {
        cut_short_ = true;
        break;
      } else if (status != Z_OK) {
        throw InputError(fmt::format("{}: the gzip data are damaged: {}", name_,
                                     zlib_.msg != nullptr ? zlib_.msg : zError(status)));
      }
    }
    return size - zlib_.avail_out;
  }

  std::string name_;
  std::unique_ptr<ByteStream> source_;
  std::string block_ = std::string(std::size_t{1} << 16, '\0');
  std::string_view unread_;
  z_stream zlib_ = {};
  bool gzip_ = false;
  bool within_member_ = false;
  bool cut_short_ = false;
};

}  // namespace

std::unique_ptr<ByteStream> open_file(const std::string& path) {
  return std::make_unique<UnpackingStream>(path, std::make_unique<FileStream>(path));
}

std::unique_ptr<ByteStream> open_memory(const std::string& name, std::string_view bytes) {
  return std::make_unique<UnpackingStream>(name, std::make_unique<MemoryStream>(bytes));
}

}  // namespace zmelt::text
