// The runtime's side of Settings: it makes plugins, and notes which plugins and files were used.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "core/host.hpp"
#include "runtime/plugins/catalog.hpp"

namespace zmelt::runtime {

class PipelineHost final : public Host {
 public:
  /// The catalog must outlive every plugin made here.
  PipelineHost(const Catalog& catalog, std::string origin, std::string folder)
      : catalog_(catalog), origin_(std::move(origin)), folder_(std::move(folder)) {}

  const std::string& origin() const override { return origin_; }
  const std::string& folder() const override { return folder_; }
  std::shared_ptr<Plugin> create(std::string_view kind, const Settings& settings) override;
  void depend_on(const std::string& pointer, const std::string& path) override;
  void note_choice(const std::string& pointer, Choice choice) override {
    choices_[pointer] = std::move(choice);
  }
  void warn(std::string sentence) override { warnings_.insert(std::move(sentence)); }

  const std::set<const CatalogEntry*>& used_plugins() const { return used_plugins_; }
  /// Paths, by the JSON pointer of the setting that names each.
  const std::map<std::string, std::string>& files() const { return files_; }
  const std::map<std::string, Choice>& choices() const { return choices_; }
  /// Those of the plugins that were made since the last call.
  std::set<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  const Catalog& catalog_;
  std::string origin_;
  std::string folder_;
  std::set<const CatalogEntry*> used_plugins_;
  std::map<std::string, std::string> files_;
  std::map<std::string, Choice> choices_;
  std::set<std::string> warnings_;
};

/// One plugin outside any pipeline, from its name or from an object with its settings.
std::shared_ptr<Plugin> create_plugin(const Catalog& catalog, const std::string& kind,
                                      const Value& description, const std::string& origin);

}  // namespace zmelt::runtime
