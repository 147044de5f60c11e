// The stage "import": runs that were made elsewhere, pooled into one runs table.
#include <fmt/format.h>

#include "pool.hpp"

namespace zmelt::importing {
namespace {

class Import final : public Stage {
 public:
  explicit Import(const Settings& settings)
      : skip_unreadable_(settings.boolean("skip_unreadable")),
        sources_(find_sources(settings, !skip_unreadable_)),
        contents_(settings.text("contents")),
        window_ps_(settings.has("window_ps") ? settings.number("window_ps") : missing),
        detector_(settings.create<Detector>("detector")) {
    if (detector_->needs_order()) {
      settings.fail("detector", fmt::format("\"{}\" needs the structure factor, which an imported "
                                            "trace lacks; use \"step\"",
                                            detector_->name()));
    }
  }

  StageResult run(StageContext& context) override {
    Pool pool;
    Table skipped("skipped", {"source", "cause"});
    std::size_t files = 0;
    for (std::size_t i = 0; i < sources_.size(); ++i) {
      try {
        read(sources_[i], context, pool);
        files += sources_[i].paths.size();
      } catch (const InputError& error) {
        skipped.add_row({sources_[i].name, error.what()});
      }
      context.progress(static_cast<double>(i + 1), static_cast<double>(sources_.size()));
    }
    const std::vector<std::string>& faults = skipped.column("cause").texts;
    if (!faults.empty() && (!skip_unreadable_ || files == 0)) {
      refuse(faults, files > 0 && contents_ == "auto");
    }
    StageResult result = pool.result();
    for (const std::string& fault : faults) {
      result.warnings.push_back(fmt::format("Skipped {}.", fault));
    }
    result.summary["files"] = files;
    result.summary["skipped_files"] = skipped.rows();
    result.tables.push_back(std::move(skipped));
    return result;
  }

 private:
  void read(const Source& source, const StageContext& context, Pool& pool) const {
    traces::TraceReader reader(source.options, *detector_);
    for (const std::string& path : source.paths) {
      text::LineReader lines(path);
      lines.poll_with([&context] { context.poll(); });
      if (source.paths.size() == 1 && holds_runs(lines, source)) {
        pool.add_table(source, runs::read_runs(lines, window_ps_));
        return;
      }
      reader.read(lines);
    }
    std::vector<traces::TracedRun> found = reader.finish();
    traces::Warnings warnings = reader.warnings();
    if (std::abs(found[0].record.run.window_ps / window_ps_ - 1) > 0.01) {
      warnings.emplace("\"window_ps\" is not used, since a trace's window is its own length");
    }
    pool.add_traces(source, std::move(found), warnings);
  }

  bool holds_runs(text::LineReader& lines, const Source& source) const {
    if (contents_ != "runs") {
      return contents_ == "auto" && !traces::is_trace(lines, source.options);
    }
    if (const std::string_view format = traces::program_format(lines); !format.empty()) {
      lines.fail(fmt::format(
          "this is {}, and not a table of runs; `zmelt detect` makes one from it", format));
    }
    return true;
  }

  [[noreturn]] static void refuse(const std::vector<std::string>& faults, bool suggest_skipping) {
    constexpr std::size_t most_named = 10;
    std::string message = faults.front();
    for (std::size_t i = 1; i < std::min(faults.size(), most_named); ++i) {
      message += "\n  also " + faults[i];
    }
    if (faults.size() > most_named) {
      message += fmt::format("\n  and {} more files", faults.size() - most_named);
    }
    if (suggest_skipping) {
      message += "\n  To go on without such files, set \"skip_unreadable\": true.";
    }
    throw InputError(message);
  }

  bool skip_unreadable_;
  std::vector<Source> sources_;
  std::string contents_;
  double window_ps_;
  std::shared_ptr<const Detector> detector_;
};

}  // namespace
}  // namespace zmelt::importing

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  std::vector<Setting> settings = importing::source_settings();
  settings.insert(
      settings.end(),
      {setting::number("window_ps",
                       "How long each run was watched, where a runs table does not say. A trace's "
                       "window is its own length.")
           .in("ps")
           .above(0)
           .optional(),
       setting::plugin("detector", "What finds the melt in a trace.", Detector::kind)
           .by_default("step"),
       setting::choice("contents", "What the files hold; \"auto\" tells from each file's content.",
                       {"auto", "traces", "runs"})
           .by_default("auto"),
       setting::boolean("skip_unreadable", "Go on without a file that cannot be read, and list it.")
           .by_default(false)});
  registry
      .add<importing::Import>("import",
                              "Reads temperature traces and tables of runs, and pools their runs.",
                              std::move(settings))
      .product = "runs";
}
