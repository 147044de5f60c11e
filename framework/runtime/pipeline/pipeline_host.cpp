#include "runtime/pipeline/pipeline_host.hpp"

#include <fmt/format.h>

#include "runtime/pipeline/resolver.hpp"
#include "runtime/plugins/guard.hpp"

namespace zmelt::runtime {

std::shared_ptr<Plugin> PipelineHost::create(std::string_view kind, const Settings& settings) {
  const std::string& name = settings.text("plugin");
  const CatalogEntry* entry = catalog_.find(kind, name);
  if (entry == nullptr) {
    settings.fail("", fmt::format("\"{}\" is no {} plugin", name, kind));
  }
  used_plugins_.insert(entry);
  std::shared_ptr<Plugin> plugin;
  try {
    plugin = entry->declaration.create(settings);
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    settings.fail("",
                  PluginFault(kind, name, fmt::format("failed to start: {}", error.what())).what());
  } catch (...) {
    settings.fail("", PluginFault(kind, name, "failed to start").what());
  }
  set_name(*plugin, name);
  std::shared_ptr<Plugin> guard = guarded(kind, plugin);
  set_name(*guard, name);
  return guard;
}

void PipelineHost::depend_on(const std::string& pointer, const std::string& path) {
  files_[pointer] = path;
}

std::shared_ptr<Plugin> create_plugin(const Catalog& catalog, const std::string& kind,
                                      const Value& description, const std::string& origin) {
  const auto host = std::make_shared<PipelineHost>(catalog, origin, "");
  Value resolved =
      Resolver(catalog, origin).resolve(setting::plugin("", "", kind), description, "");
  return host->create(kind, Settings(std::move(resolved), "", host));
}

}  // namespace zmelt::runtime
