// Links: zmelt_runtime
#include "fuzz.hpp"
#include "runtime/pipeline/document.hpp"
#include "runtime/pipeline/json.hpp"
#include "runtime/pipeline/resolver.hpp"

namespace zmelt::fuzz {
namespace {

/// A setting of each type. No plugin is loaded, so no input can name a file to open.
Setting every_type() {
  return setting::group(
      "", "",
      {setting::number("number", "").above(0).optional(),
       setting::integer("integer", "").by_default(1), setting::boolean("boolean", "").optional(),
       setting::choice("choice", "", {"one", "two"}).optional(),
       setting::series("series", "").optional(), setting::input("runs", "").optional(),
       setting::map(setting::number("map", "")).optional(),
       setting::plugin("plugin", "", "stage").optional(),
       setting::list(setting::group("list", "", {setting::text("text", "")}).short_for("text"))
           .optional()});
}

}  // namespace
}  // namespace zmelt::fuzz

/// Lines that open with "/" and hold "=" are applied as --set would be; the rest is the pipeline.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  static const runtime::Catalog catalog({});
  static const Setting declared = fuzz::every_type();
  try {
    text::LineReader lines("input", {reinterpret_cast<const char*>(bytes), size});
    std::string json;
    std::vector<std::string> overrides;
    while (const auto line = lines.next()) {
      if (line->starts_with('/') && line->find('=') != line->npos) {
        overrides.emplace_back(*line);
      } else {
        json.append(*line).append("\n");
      }
    }
    runtime::Document document = {"input", "", runtime::parse_json(json, "input")};
    for (const std::string& assignment : overrides) {
      runtime::apply_override(document, assignment);
    }
    fuzz::require(!runtime::to_json(document.root).empty());
    runtime::Resolver(catalog, "input").resolve(declared, document.root, "");
  } catch (const InputError& error) {
    fuzz::require(*error.what() != '\0');
  }
  return 0;
}
