#include "startup_folder.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace zmelt::lammps {

StartupFolder::StartupFolder(const std::string& program) {
  const char* allowed = std::getenv("ZMELT_LAMMPS_ALLOW");
  if (std::ifstream(program).get() == '#' || (allowed != nullptr && *allowed != '\0')) {
    return;
  }
  std::error_code failure;
  std::string name = std::filesystem::temp_directory_path(failure) / "zmelt-lammps-XXXXXX";
  if (!failure && mkdtemp(name.data()) != nullptr) {
    path_ = name;
  }
}

void StartupFolder::remove() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
  path_.clear();
}

}  // namespace zmelt::lammps
