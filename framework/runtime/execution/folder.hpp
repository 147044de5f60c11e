// The output folder as a whole: who is using it, and setting its old contents aside.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace zmelt::runtime {

/// Makes the folder, and keeps other runs of zmelt out of it. The system releases the lock when the
/// process ends, however it ends.
class FolderLock {
 public:
  /// Throws InputError if the folder is in use, and Error if it cannot be written.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int file_;
};

bool is_in_use(const std::filesystem::path& folder);

/// Throws InputError if a stage's folder has files of the user's, and no result.
void require_own_folder(const std::filesystem::path& stage_folder);

/// The names of the stages that have a result in the folder, sorted.
std::vector<std::string> stages_with_results(const std::filesystem::path& folder);

/// Moves the store and every stage's folder into a new "previous.N" there, and returns that. If
/// there is nothing to move, the result is empty.
std::filesystem::path set_results_aside(const std::filesystem::path& folder);

/// Writes pipeline.json. One with other contents becomes pipeline.N.json, since it may be edited.
void keep_pipeline(const std::filesystem::path& folder, const std::string& text);

}  // namespace zmelt::runtime
