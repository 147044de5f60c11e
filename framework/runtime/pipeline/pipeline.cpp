#include "runtime/pipeline/pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/pipeline_host.hpp"
#include "runtime/pipeline/resolver.hpp"
#include "runtime/plugins/names.hpp"
#include "vector_target/vector_target.hpp"
#include "zmelt/system.hpp"

namespace zmelt::runtime {
namespace {

constexpr int pipeline_format = 1;

std::size_t position_of(const std::vector<PlannedStage>& stages, const std::string& name) {
  const auto found = std::ranges::find_if(
      stages, [&](const PlannedStage& stage) { return same_name(stage.setup.name, name); });
  return static_cast<std::size_t>(found - stages.begin());
}

/// The name becomes a folder, so it may hold nothing that a path gives meaning to.
std::string checked_name(const Settings& settings, const std::vector<PlannedStage>& earlier) {
  const std::string& name = settings.text("name");
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  if (name.empty() || name.size() > 64 || name[0] == '-' || !std::ranges::all_of(name, plain)) {
    settings.fail("name", fmt::format("\"{:.80}\" cannot name a folder; use up to 64 letters, "
                                      "digits, - and _",
                                      name));
  }
  if (position_of(earlier, name) != earlier.size()) {
    settings.fail("name", fmt::format("an earlier stage is also named \"{}\"; rename one", name));
  }
  return name;
}

std::vector<std::size_t> wire_inputs(const Settings& settings, const Declaration& declaration,
                                     const std::vector<PlannedStage>& earlier) {
  const auto input = std::ranges::find(declaration.settings, Setting::Type::input, &Setting::type);
  if (input == declaration.settings.end() || !settings.has("input")) {
    return {};
  }
  const auto fits = [&](const PlannedStage& stage) {
    return input->kind.empty() || stage.product == input->kind;
  };
  std::vector<std::string> fitting;
  for (const PlannedStage& stage : earlier) {
    if (fits(stage)) {
      fitting.push_back(stage.setup.name);
    }
  }
  std::vector<std::size_t> positions;
  for (const std::string& name : settings.texts("input")) {
    const std::size_t position = position_of(earlier, name);
    if (position == earlier.size()) {
      settings.fail("input", fmt::format("no earlier stage is named \"{}\"; {}", name,
                                         suggest(name, fitting)));
    }
    if (!fits(earlier[position])) {
      settings.fail("input", fmt::format("{} needs a stage that gives {}, and \"{}\" ({}) does "
                                         "not; {}",
                                         declaration.name, input->kind, name,
                                         earlier[position].stage->name(), suggest("", fitting)));
    }
    if (std::ranges::count(positions, position) != 0) {
      settings.fail("input", fmt::format("\"{}\" is repeated, which would count it twice", name));
    }
    positions.push_back(position);
  }
  return positions;
}

Value provenance_of(const Document& document, const Settings& top,
                    const std::set<const CatalogEntry*>& used) {
  Value::List plugins;
  for (const CatalogEntry* entry : used) {
    plugins.emplace_back(Value::Object{{"kind", entry->declaration.kind},
                                       {"name", entry->declaration.name},
                                       {"file", entry->file}});
  }
  const std::string stem = std::filesystem::path(document.origin).stem();
  return Value::Object{{"title", top.has("title") ? top.text("title") : stem},
                       {"pipeline_file", document.origin},
                       {"pipeline", to_json(document.root, 2)},
                       {"seed", top.number("seed")},
                       {"version", version()},
                       {"plugin_abi", plugin_abi_version},
                       {"vector_target", name_of(chosen_vector_target())},
                       {"plugins", plugins}};
}

/// Returns the warnings. A stage that computes tasks builds its own cells, so the size of the
/// system's does not matter.
std::vector<std::string> check_system(const System& system, const Stage& stage) {
  constexpr std::size_t fewest_atoms = 100;
  std::vector<std::string> warnings = system.warnings();
  if (stage.task_source() != nullptr) {
    return warnings;
  }
  system.require_cell_size();
  if (system.atoms() < fewest_atoms) {
    warnings.push_back(fmt::format(
        "The cell has only {} atoms, which is too small to show a melt reliably. Raise \"cells\" "
        "until it has at least {}, and better 500.",
        system.atoms(), fewest_atoms));
  }
  return warnings;
}

/// Makes the plugins of one document.
class Planner {
 public:
  Planner(const Document& document, const Catalog& catalog)
      : catalog_(catalog),
        host_(std::make_shared<PipelineHost>(catalog, document.origin, document.folder)),
        top_(Resolver(catalog, document.origin).resolve(pipeline_setting(), document.root, ""), "",
             host_),
        stages_(top_.groups("stages")) {
    if (top_.has("system")) {
      system_ = top_.create<System>("system");
      system_warnings_ = host_->take_warnings();
    }
  }

  const Settings& top() const { return top_; }
  std::size_t stage_count() const { return stages_.size(); }
  const std::set<const CatalogEntry*>& used_plugins() const { return host_->used_plugins(); }

  PlannedStage plan(std::size_t position, const std::vector<PlannedStage>& earlier) const {
    const Settings& settings = stages_.at(position);
    const Declaration& declaration = declaration_of(Stage::kind, settings);
    if (declaration.needs_system && system_ == nullptr) {
      settings.fail("", declaration.name + " simulates, so the pipeline needs a \"system\"");
    }
    PlannedStage planned;
    planned.setup = {checked_name(settings, earlier),
                     static_cast<std::uint64_t>(top_.integer("seed")), system_};
    planned.product = declaration.product;
    planned.inputs = wire_inputs(settings, declaration, earlier);
    for (const std::size_t input : planned.inputs) {
      const std::shared_ptr<Stage>& owner = earlier[input].stage;
      planned.setup.input_sources.emplace_back(owner, owner->run_source());
    }
    planned.stage = settings.create<Stage>();
    planned.stage->prepare(planned.setup);
    if (declaration.needs_system) {
      planned.warnings = check_system(*system_, *planned.stage);
      std::ranges::copy(system_warnings_, std::back_inserter(planned.warnings));
    }
    std::ranges::copy(host_->take_warnings(), std::back_inserter(planned.warnings));
    std::ranges::copy(planned.stage->warnings(), std::back_inserter(planned.warnings));
    if (const WorkSource* source = planned.source()) {
      Value protocol = source->protocol();
      protocol["seed"] = top_.number("seed");
      const Settings system = system_ ? top_.group("system") : top_;
      planned.physics =
          Physics(std::move(protocol), settings, system_ ? &system : nullptr, *host_, catalog_);
    }
    return planned;
  }

  /// All that the first `count` stages can depend on, as text.
  std::string basis_of(std::size_t count) const {
    Value::List basis = {top_.number("seed")};
    for (std::size_t position = 0; position < count; ++position) {
      basis.push_back(stages_[position].value());
      if (declaration_of(Stage::kind, stages_[position]).needs_system) {
        basis.push_back(top_.value().at("system"));
      }
    }
    return to_json(basis);
  }

  [[noreturn]] void fail(std::size_t position, const std::string& cause) const {
    stages_.at(position).fail("", cause);
  }

 private:
  const Declaration& declaration_of(const char* kind, const Settings& settings) const {
    return catalog_.find(kind, settings.text("plugin"))->declaration;
  }

  const Catalog& catalog_;
  std::shared_ptr<PipelineHost> host_;
  Settings top_;
  std::vector<Settings> stages_;
  std::shared_ptr<const System> system_;
  std::set<std::string> system_warnings_;
};

/// The first `count` stages once for each variant, with "@label" after each name.
std::vector<PlannedStage> repeated_stages(const Document& document, const Catalog& catalog,
                                          const std::vector<Variant>& variants, std::size_t count) {
  std::vector<PlannedStage> all;
  std::set<std::string> bases;
  for (const Variant& variant : variants) {
    Document changed = document;
    const std::string& pointer =
        variant.other_pointer.empty() || has_value(document, variant.pointer)
            ? variant.pointer
            : variant.other_pointer;
    changed.origin += fmt::format(" (with {} = {})", pointer, to_json(variant.value));
    assign(changed, pointer, variant.value);
    const Planner planner(changed, catalog);
    std::vector<PlannedStage> own;
    while (own.size() < count) {
      own.push_back(planner.plan(own.size(), own));
    }
    const std::size_t offset = all.size();
    for (PlannedStage& planned : own) {
      planned.variant = variant.label;
      planned.setup.name += "@" + variant.label;
      if (variant.label.find('/') != std::string::npos ||
          position_of(all, planned.setup.name) != all.size()) {
        planner.fail(count, fmt::format("\"{}\" cannot label a repetition", variant.label));
      }
      for (std::size_t& input : planned.inputs) {
        input += offset;
      }
      all.push_back(std::move(planned));
    }
    if (!bases.insert(planner.basis_of(count)).second) {
      planner.fail(
          count,
          fmt::format("no earlier stage depends on {}, so every repetition would be the same",
                      variant.pointer));
    }
  }
  return all;
}

}  // namespace

Setting pipeline_setting() {
  return setting::group(
      "pipeline", "A zmelt pipeline.",
      {setting::text("$schema", "Where an editor finds the output of `zmelt schema`.").optional(),
       setting::integer("format", "The version of the pipeline format.")
           .at_least(1)
           .at_most(pipeline_format)
           .by_default(1),
       setting::text("title", "The report's heading. By default, the file's name.").optional(),
       setting::integer("seed", "Decides every random number.").at_least(0).by_default(1),
       setting::plugin("system", "What is simulated.", System::kind)
           .implying("molecular-dynamics")
           .optional(),
       setting::list(setting::plugin("stages", "The steps, which run in this order.", Stage::kind))
           .sized(1, 1000)});
}

Pipeline check_pipeline(const Document& document, const Catalog& catalog) {
  const Planner planner(document, catalog);
  std::vector<PlannedStage> stages;
  for (std::size_t position = 0; position < planner.stage_count(); ++position) {
    PlannedStage planned = planner.plan(position, stages);
    if (const std::vector<Variant> variants = planned.stage->variants(); !variants.empty()) {
      if (!stages.empty() && !stages[0].variant.empty()) {
        planner.fail(position, "only one stage of a pipeline may repeat the others");
      }
      stages = repeated_stages(document, catalog, variants, position);
      std::vector<std::size_t> inputs;
      for (std::size_t offset = 0; offset < stages.size(); offset += position) {
        for (const std::size_t input : planned.inputs) {
          inputs.push_back(offset + input);
        }
      }
      planned.inputs = std::move(inputs);
      planned.gathers_repetitions = true;
    }
    stages.push_back(std::move(planned));
  }
  return {document.origin, std::move(stages),
          provenance_of(document, planner.top(), planner.used_plugins())};
}

const WorkSource* PlannedStage::source() const {
  const WorkSource* runs = stage->run_source();
  return runs != nullptr ? runs : stage->task_source();
}

Value Pipeline::physics() const {
  Value all = Value::Object{};
  for (const PlannedStage& planned : stages) {
    all[planned.setup.name] = planned.physics.value();
  }
  return all;
}

std::string Pipeline::differences_from(const Value& other) const {
  std::string lines;
  for (const PlannedStage& planned : stages) {
    const Value* theirs = other.find(planned.setup.name);
    lines += theirs == nullptr ? fmt::format("  it has no stage \"{}\"\n", planned.setup.name)
                               : planned.physics.differences_from(*theirs);
  }
  return lines;
}

void print_warnings(const Pipeline& pipeline, const std::string& prefix) {
  std::set<std::string> printed;
  for (const PlannedStage& planned : pipeline.stages) {
    for (const std::string& warning : planned.warnings) {
      if (printed.insert(warning).second) {
        fmt::print(stderr, "{}: warning: {}{}\n", planned.setup.name, prefix, warning);
      }
    }
  }
}

std::string version() { return ZMELT_VERSION; }

}  // namespace zmelt::runtime
