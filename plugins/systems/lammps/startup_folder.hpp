// A child's own TMPDIR. Open MPI 5 makes folders there as it starts, and leaves some even if it
// ends in order. They would pile up, since every run has a child.
#pragma once

#include <filesystem>

namespace zmelt::lammps {

class StartupFolder {
 public:
  StartupFolder();
  StartupFolder(const StartupFolder&) = delete;
  StartupFolder& operator=(const StartupFolder&) = delete;
  ~StartupFolder();

  /// Empty if no folder could be made, or once it is removed.
  const std::filesystem::path& path() const { return path_; }
  /// For when the child has started, so that nothing stays if zmelt is killed. A folder in which a
  /// wrapper has put files stays until the end.
  void remove_if_unused();

 private:
  std::filesystem::path path_;
};

}  // namespace zmelt::lammps
