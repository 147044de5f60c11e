#include "runtime/pipeline/document.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "runtime/pipeline/json.hpp"
#include "runtime/plugins/names.hpp"
#include "text/read_text.hpp"

namespace zmelt::runtime {
namespace {

/// RFC 6901.
std::string unescape_token(std::string_view token) {
  std::string key;
  for (std::size_t i = 0; i < token.size(); ++i) {
    const bool escape = token.substr(i).starts_with("~0") || token.substr(i).starts_with("~1");
    key += escape && token[i + 1] == '1' ? '/' : token[i];
    i += escape ? 1 : 0;
  }
  return key;
}

bool is_called(const Value& stage, const std::string& name) {
  const Value* label = stage.find("name") != nullptr ? stage.find("name") : stage.find("plugin");
  label = label != nullptr ? label : &stage;
  return label->type() == Value::Type::text && same_name(label->text(), name);
}

/// Throws Error with the cause if the pointer leads nowhere.
Value assigned(const Value& parent, std::string_view pointer, Value value) {
  if (pointer.empty()) {
    return value;
  }
  const std::size_t end = std::min(pointer.find('/', 1), pointer.size());
  std::string key = unescape_token(pointer.substr(1, end - 1));
  if (parent.type() == Value::Type::list) {
    Value::List elements = parent.list();
    for (std::size_t i = 0; i < elements.size(); ++i) {
      if (key == std::to_string(i) || is_called(elements[i], key)) {
        elements[i] = assigned(elements[i], pointer.substr(end), std::move(value));
        return elements;
      }
    }
    throw Error(fmt::format("there is no \"{}\" in that list of {}", key, elements.size()));
  }
  Value object = parent.is_null() ? Value::Object{} : parent;
  if (parent.type() == Value::Type::text) {
    object = Value::Object{{"plugin", parent}};
  }
  if (object.type() != Value::Type::object) {
    throw Error(fmt::format("{} has no member \"{}\"", to_json(parent), key));
  }
  for (const auto& member : object.object()) {
    key = same_name(member.first, key) ? member.first : key;
  }
  Value& member = object[key];
  member = assigned(member, pointer.substr(end), std::move(value));
  return object;
}

}  // namespace

Document read_document(const std::string& path) {
  return {path, std::filesystem::path(path).parent_path(),
          parse_json(text::read_text(path, largest_pipeline_bytes), path)};
}

void assign(Document& document, std::string_view pointer, Value value) {
  try {
    if (!pointer.starts_with('/')) {
      throw Error("a JSON pointer starts with /");
    }
    if (static_cast<std::size_t>(std::count(pointer.begin(), pointer.end(), '/')) >
        deepest_nesting) {
      throw Error(fmt::format("nesting is deeper than the limit of {} levels", deepest_nesting));
    }
    document.root = assigned(document.root, pointer, std::move(value));
  } catch (const Error& error) {
    throw InputError(fmt::format("{}: cannot set {}: {}", document.origin, pointer, error.what()));
  }
}

bool has_value(const Document& document, std::string_view pointer) {
  for (const Value* value = &document.root; !pointer.empty();) {
    const std::size_t end = std::min(pointer.find('/', 1), pointer.size());
    const Value* parent = std::exchange(value, nullptr);
    if (parent->type() == Value::Type::object) {
      for (const auto& [key, member] : parent->object()) {
        value = same_name(key, unescape_token(pointer.substr(1, end - 1))) ? &member : value;
      }
    }
    if (value == nullptr) {
      return false;
    }
    pointer.remove_prefix(end);
  }
  return true;
}

void apply_override(Document& document, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) {
    throw InputError(fmt::format("--set {}: expected /json/pointer=VALUE", assignment));
  }
  const std::string pointer = assignment.substr(0, equals);
  const std::string typed = assignment.substr(equals + 1);
  Value value = typed;
  try {
    value = parse_json(typed, "--set " + pointer);
  } catch (const InputError&) {
    if (typed.find_first_of("[{\"") == 0) {
      throw;
    }
  }
  assign(document, pointer, std::move(value));
}

}  // namespace zmelt::runtime
