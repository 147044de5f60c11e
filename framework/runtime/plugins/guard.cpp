#include "runtime/plugins/guard.hpp"

#include <fmt/format.h>

#include <cmath>

#include "zmelt/detector.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::runtime {
namespace {

/// An Error that a plugin threw, once it carries that plugin's name.
class NamedError final : public Error {
 public:
  using Error::Error;
};

class DetectorGuard final : public Guard<Detector> {
 public:
  using Guard::Guard;

  bool needs_order() const override { return call(&Detector::needs_order); }
  Detection detect(const Trace& trace) const override {
    const Detection found = call(&Detector::detect, trace);
    if (found.melted && !std::isfinite(found.waiting_time_ps)) {
      blame_.fail("returned NaN or an infinity as the waiting time of a melted run");
    }
    return found;
  }
};

class StageGuard final : public Guard<Stage> {
 public:
  using Guard::Guard;

  void prepare(const StageSetup& setup) override { call(&Stage::prepare, setup); }
  std::optional<Cost> estimate_cost() const override { return call(&Stage::estimate_cost); }
  const RunSource* run_source() const override { return call(&Stage::run_source); }
  const TaskSource* task_source() const override { return call(&Stage::task_source); }
  std::vector<Variant> variants() const override { return call(&Stage::variants); }
  std::vector<std::string> warnings() const override { return call(&Stage::warnings); }

  /// Whoever runs a stage names it. In its tables and summary, NaN means a missing value.
  StageResult run(StageContext& context) override {
    StageResult result = inner_->run(context);
    for (const Run& each : result.runs) {
      if (each.melted && !std::isfinite(each.waiting_time_ps)) {
        blame_.fail("returned NaN or an infinity as the waiting time of a melted run");
      }
    }
    return result;
  }
};

}  // namespace

void Blame::fail(std::string_view symptom) const { throw PluginFault(kind_, name_, symptom); }

// Where plugins call each other, the innermost guard names the plugin and the others pass that on.
void Blame::rethrow() const {
  try {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (const NamedError&) {
    throw;
  } catch (const PluginFault&) {
    throw;
  } catch (const Error& error) {
    throw NamedError(PluginFault(kind_, name_, fmt::format("failed: {}", error.what())).what());
  } catch (const std::exception& error) {
    fail(fmt::format("failed: {}", error.what()));
  } catch (...) {
    fail("failed with an exception of unknown type");
  }
}

std::shared_ptr<Plugin> guarded(std::string_view kind, const std::shared_ptr<Plugin>& plugin) {
  if (kind == Stage::kind) {
    return std::make_shared<StageGuard>(plugin);
  }
  if (kind == Detector::kind) {
    return std::make_shared<DetectorGuard>(plugin);
  }
  for (const auto family : {guard_potential, guard_dynamics, guard_statistics}) {
    if (std::shared_ptr<Plugin> guard = family(kind, plugin)) {
      return guard;
    }
  }
  return plugin;
}

}  // namespace zmelt::runtime
