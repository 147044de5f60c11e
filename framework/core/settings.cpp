#include "zmelt/settings.hpp"

#include <filesystem>

#include "core/host.hpp"

namespace zmelt {

Settings::Settings(Value value, std::string pointer, std::shared_ptr<Host> host)
    : value_(std::make_shared<Value>(std::move(value))),
      pointer_(std::move(pointer)),
      host_(std::move(host)) {}

bool Settings::has(std::string_view key) const { return value_->find(key) != nullptr; }
double Settings::number(std::string_view key) const { return value_->at(key).number(); }
std::int64_t Settings::integer(std::string_view key) const {
  return static_cast<std::int64_t>(number(key));
}
bool Settings::boolean(std::string_view key) const { return value_->at(key).boolean(); }
const std::string& Settings::text(std::string_view key) const { return value_->at(key).text(); }

std::vector<double> Settings::numbers(std::string_view key) const {
  std::vector<double> result;
  for (const Value& element : value_->at(key).list()) {
    result.push_back(element.number());
  }
  return result;
}

std::vector<std::string> Settings::texts(std::string_view key) const {
  std::vector<std::string> result;
  for (const Value& element : value_->at(key).list()) {
    result.push_back(element.text());
  }
  return result;
}

Settings Settings::group(std::string_view key) const {
  return {value_->at(key), pointer_ + "/" + std::string(key), host_};
}

std::vector<Settings> Settings::groups(std::string_view key) const {
  const std::string parent = pointer_ + "/" + std::string(key) + "/";
  std::vector<Settings> result;
  for (const Value& element : value_->at(key).list()) {
    result.emplace_back(element, parent + std::to_string(result.size()), host_);
  }
  return result;
}

std::string Settings::path(std::string_view relative) const {
  return (std::filesystem::path(host_->folder()) / relative).string();
}

std::string Settings::file(std::string_view key, const std::vector<std::string>& folders) const {
  const std::filesystem::path given = text(key);
  std::vector<std::string> candidates = {path(text(key))};
  if (!given.has_parent_path()) {
    for (const std::string& folder : folders) {
      candidates.push_back((folder / given).string());
    }
  }
  std::string tried;
  for (const std::string& candidate : candidates) {
    std::error_code unreadable;
    if (std::filesystem::is_regular_file(candidate, unreadable)) {
      host_->depend_on(pointer_ + "/" + std::string(key), candidate);
      return candidate;
    }
    tried += (tried.empty() ? "" : ", ") + candidate;
  }
  fail(key, "there is no file \"" + text(key) + "\"; looked for " + tried);
}

void Settings::depend_on(std::string_view name, const std::string& path) const {
  // In a JSON pointer, "~0" stands for a tilde and "~1" for a slash.
  std::string key = "the file ";
  for (const char letter : name) {
    key += letter == '~' ? "~0" : letter == '/' ? "~1" : std::string(1, letter);
  }
  host_->depend_on(pointer_ + "/" + key, path);
}

void Settings::note_choice(std::string_view key, Value value, Value former) const {
  host_->note_choice(pointer_ + "/" + std::string(key), {std::move(value), std::move(former)});
}

void Settings::fail(std::string_view key, std::string_view cause) const {
  const std::string place = key.empty() ? pointer_ : pointer_ + "/" + std::string(key);
  throw InputError(host_->origin() + ": " + (place.empty() ? "" : place + ": ") +
                   std::string(cause));
}

void Settings::warn(std::string sentence) const { host_->warn(std::move(sentence)); }

std::shared_ptr<Plugin> Settings::create_kind(std::string_view kind) const {
  return host_->create(kind, *this);
}

}  // namespace zmelt
