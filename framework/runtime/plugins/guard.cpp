#include "runtime/plugins/guard.hpp"

#include <fmt/core.h>

#include <cmath>

#include "zmelt/detector.hpp"
#include "zmelt/stage.hpp"

namespace zmelt::runtime {
namespace {

/// The length of an opening `the KIND "NAME" `, or zero.
std::size_t length_of_blame(std::string_view message) {
  for (const char* kind : {"potential", "integrator", "system", "detector", "distribution", "law",
                           "sampler", "stage"}) {
    if (const std::string opening = fmt::format("the {} \"", kind); message.starts_with(opening)) {
      const std::size_t end = message.find("\" ", opening.size());
      return end == std::string_view::npos ? 0 : end + 2;
    }
  }
  return 0;
}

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
  std::vector<Variant> variants() const override { return call(&Stage::variants); }

  /// Whoever runs a stage names it. In its tables and summary, NaN means a missing value.
  StageResult run(StageContext& context) override {
    StageResult result;
    try {
      result = inner_->run(context);
    } catch (const Error& error) {
      if (const std::string cause = innermost_blame(error.what()); cause != error.what()) {
        throw Error(cause);
      }
      throw;
    }
    for (const Run& each : result.runs) {
      if (each.melted && !std::isfinite(each.waiting_time_ps)) {
        blame_.fail("returned NaN or an infinity as the waiting time of a melted run");
      }
    }
    return result;
  }
};

}  // namespace

std::string innermost_blame(std::string message) {
  constexpr std::string_view link = "failed: ";
  while (const std::size_t length = length_of_blame(message)) {
    const std::string_view deed = std::string_view(message).substr(length);
    if (!deed.starts_with(link) || length_of_blame(deed.substr(link.size())) == 0) {
      break;
    }
    message.erase(0, length + link.size());
  }
  return message;
}

Blame::Blame(std::string_view kind, const std::string& name)
    : who_(fmt::format("the {} \"{}\"", kind, name)) {}

void Blame::fail(std::string_view deed) const {
  throw std::runtime_error(innermost_blame(fmt::format("{} {}", who_, deed)));
}

void Blame::rethrow() const {
  try {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw Error(innermost_blame(fmt::format("{} failed: {}", who_, error.what())));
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
  for (const auto family : {guard_dynamics, guard_statistics}) {
    if (std::shared_ptr<Plugin> guard = family(kind, plugin)) {
      return guard;
    }
  }
  return plugin;
}

}  // namespace zmelt::runtime
