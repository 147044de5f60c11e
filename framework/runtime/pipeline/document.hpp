// A pipeline as the user wrote it, before it is checked.
#pragma once

#include <string>
#include <string_view>

#include "zmelt/value.hpp"

namespace zmelt::runtime {

inline constexpr std::size_t largest_pipeline_bytes = std::size_t{4} << 20;

struct Document {
  /// Its name in messages.
  std::string origin;
  /// Where its relative paths start; empty for the current folder.
  std::string folder;
  Value root;
};

Document read_document(const std::string& path);

/// Sets the value at a JSON pointer, in which a stage's name may stand for its position. Missing
/// objects on the way are added, and a plugin's bare name grows into an object.
void assign(Document& document, std::string_view pointer, Value value);

/// Whether it has a value at a JSON pointer whose steps are all keys of objects.
bool has_value(const Document& document, std::string_view pointer);

/// Applies one `--set /json/pointer=VALUE`. A VALUE that is not JSON is text.
void apply_override(Document& document, const std::string& assignment);

}  // namespace zmelt::runtime
