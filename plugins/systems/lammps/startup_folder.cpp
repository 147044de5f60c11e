#include "startup_folder.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

namespace zmelt::lammps {

StartupFolder::StartupFolder() {
  std::error_code failure;
  std::string name = std::filesystem::temp_directory_path(failure) / "zmelt-lammps-XXXXXX";
  if (!failure && mkdtemp(name.data()) != nullptr) {
    path_ = std::filesystem::absolute(name, failure);
  }
}

StartupFolder::~StartupFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void StartupFolder::remove_if_unused() {
  std::error_code failure;
  const bool is_unused = std::ranges::all_of(
      std::filesystem::directory_iterator(path_, failure),
      [](const auto& entry) { return entry.path().filename().string().starts_with("ompi."); });
  if (is_unused && !failure) {
    std::filesystem::remove_all(path_, failure);
    path_.clear();
  }
}

}  // namespace zmelt::lammps
