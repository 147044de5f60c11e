// Writing a stage's result to its folder.
#pragma once

#include <filesystem>
#include <string_view>

#include "zmelt/stage.hpp"

namespace zmelt::runtime {

/// Makes the folder and its parents. Throws Error with the folder and the cause.
void make_folder(const std::filesystem::path& folder);

/// A reader, or a crash, sees the old file or the new one and never a part. Throws Error with the
/// file and the cause, and then the old file stands.
void replace_file(const std::filesystem::path& path, std::string_view contents);

/// Writes summary.json, the tables and the files. It removes what an earlier result wrote there and
/// this one does not, and leaves the user's own files alone.
void write_result(const StageResult& result, const std::filesystem::path& folder);

/// Whether write_result has written there.
bool holds_result(const std::filesystem::path& folder);

}  // namespace zmelt::runtime
