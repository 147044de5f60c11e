// A TMPDIR for the time that a child takes to start. Open MPI 5 makes folders there, and leaves
// some even if it ends in order. They would pile up, since every run has a child.
#pragma once

#include <string>

namespace zmelt::lammps {

class StartupFolder {
 public:
  /// Makes none for a wrapper script, or if the user allows code such as a KIM model. Those may
  /// need the real TMPDIR.
  explicit StartupFolder(const std::string& program);
  StartupFolder(const StartupFolder&) = delete;
  StartupFolder& operator=(const StartupFolder&) = delete;
  ~StartupFolder() { remove(); }

  /// Empty if there is none.
  const std::string& path() const { return path_; }
  void remove();

 private:
  std::string path_;
};

}  // namespace zmelt::lammps
