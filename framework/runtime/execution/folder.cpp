#include "runtime/execution/folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <vector>

#include "runtime/campaign/store.hpp"
#include "runtime/execution/output.hpp"

namespace zmelt::runtime {
namespace {

constexpr const char* lock_file_name = ".lock";

struct flock whole_file_lock() {
  struct flock lock = {};
  lock.l_type = F_WRLCK;
  lock.l_whence = SEEK_SET;
  return lock;
}

int open_lock_file(const std::filesystem::path& folder) {
  make_folder(folder);
  const int file = ::open((folder / lock_file_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) {
    throw Error(
        fmt::format("{}: cannot write in the folder: {}", folder.string(), std::strerror(errno)));
  }
  return file;
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : file_(open_lock_file(folder)) {
  struct flock lock = whole_file_lock();
  if (::fcntl(file_, F_OFD_SETLK, &lock) == 0) {
    return;
  }
  const int failure = errno;
  ::close(file_);
  if (failure == EAGAIN || failure == EACCES) {
    throw InputError(folder.string() +
                     ": another zmelt is running in this folder; wait for it, "
                     "or choose another --out");
  }
  throw Error(fmt::format("{}: cannot lock the folder: {}. Use a file system with locks",
                          folder.string(), std::strerror(failure)));
}

FolderLock::~FolderLock() { ::close(file_); }

bool is_in_use(const std::filesystem::path& folder) {
  const int file = ::open((folder / lock_file_name).c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    return false;
  }
  struct flock lock = whole_file_lock();
  const bool held = ::fcntl(file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
  ::close(file);
  return held;
}

void require_own_folder(const std::filesystem::path& stage_folder) {
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(stage_folder, absent)) {
    if (!entry.path().filename().string().starts_with('.') && !holds_result(stage_folder)) {
      throw InputError(stage_folder.string() +
                       ": the folder has files that zmelt did not write, and a stage of that name "
                       "could overwrite them; rename the stage, or choose another --out");
    }
  }
}

std::vector<std::string> stages_with_results(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    if (holds_result(entry.path())) {
      names.push_back(entry.path().filename());
    }
  }
  std::ranges::sort(names);
  return names;
}

std::filesystem::path set_results_aside(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> results;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name == store_file_name || name == store_file_name + std::string("-journal") ||
        holds_result(entry.path())) {
      results.push_back(entry.path());
    }
  }
  if (results.empty()) {
    return {};
  }
  // No stage can have this name, since a stage's name has no dot.
  std::filesystem::path aside = folder / "previous.1";
  for (int number = 2; std::filesystem::exists(aside); ++number) {
    aside.replace_extension(std::to_string(number));
  }
  make_folder(aside);
  for (const std::filesystem::path& result : results) {
    std::filesystem::rename(result, aside / result.filename());
  }
  return aside;
}

void keep_pipeline(const std::filesystem::path& folder, const std::string& text) {
  const std::filesystem::path file = folder / "pipeline.json";
  std::ifstream old(file, std::ios::binary);
  if (old && std::string(std::istreambuf_iterator<char>(old), {}) != text) {
    std::filesystem::path aside = folder / "pipeline.1.json";
    for (int number = 2; std::filesystem::exists(aside); ++number) {
      aside = folder / fmt::format("pipeline.{}.json", number);
    }
    std::filesystem::rename(file, aside);
  }
  replace_file(file, text);
}

}  // namespace zmelt::runtime
