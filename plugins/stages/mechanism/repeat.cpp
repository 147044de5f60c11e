#include "repeat.hpp"

#include <fmt/format.h>

#include <cmath>

#include "bytes/bytes.hpp"
#include "order/defects.hpp"
#include "protocols/record.hpp"

namespace zmelt::mechanism {

auto members_of(View& view) {
  return std::tie(view.time_from_melt_ps, view.box_A, view.others_A, view.cluster_A,
                  view.vacancies_A);
}

auto members_of(History& history) {
  return std::tie(history.interval_ps, history.temperature_K, history.displacement,
                  history.vacancies, history.largest_liquid_cluster, history.views);
}

namespace {

constexpr std::size_t most_viewed_atoms = 2500;
constexpr double rounding_ps = 1e-9;

View view_of(const Snapshot& frame, const order::Defects& defects, double time_from_melt_ps) {
  View view{time_from_melt_ps, frame.box_A};
  std::vector<bool> in_cluster(frame.positions_A.size());
  for (const std::size_t atom : defects.largest_cluster) {
    in_cluster[atom] = true;
  }
  const std::size_t stride = 1 + (in_cluster.size() - 1) / most_viewed_atoms;
  for (std::size_t atom = 0; atom < in_cluster.size(); atom += stride) {
    (in_cluster[atom] ? view.cluster_A : view.others_A).push_back(frame.positions_A[atom]);
  }
  for (std::size_t i = 0; i < defects.vacancies_A.size(); i += stride) {
    view.vacancies_A.push_back(defects.vacancies_A[i]);
  }
  return view;
}

/// Stands between a run source and the runtime. A checkpoint is the starting crystal, the history
/// so far, and the source's own.
class Observer final : public RunControl {
 public:
  Observer(const RepeatTask& task, RunControl& runtime) : task_(task), runtime_(runtime) {
    if (!runtime.checkpoint().empty()) {
      bytes::decode_into(runtime.checkpoint(), start_.box_A, start_.element, start_.positions_A,
                         start_.elements, history_, checkpoint_);
      finder_ = order::DefectFinder::for_crystal(start_);
    }
  }

  const std::string& checkpoint() const override { return checkpoint_; }
  bool poll() override { return runtime_.poll(); }
  void save(std::string state) override {
    runtime_.save(bytes::encode(start_.box_A, start_.element, start_.positions_A, start_.elements,
                                history_, state));
  }

  void observe(Simulation& run, double time_ps) override {
    if (time_ps == 0) {
      start_ = run.snapshot();
      finder_ = order::DefectFinder::for_crystal(start_);
    }
    if (!finder_) {
      throw Error("the system shows no crystal in which to look for vacancies");
    }
    const double time_from_melt_ps = time_ps - task_.run.waiting_time_ps;
    if (const std::size_t next = history_.views.size();
        next < task_.view_times_ps.size() && time_from_melt_ps >= task_.view_times_ps[next]) {
      const Snapshot frame = run.snapshot();
      history_.views.push_back(view_of(frame, finder_->find(frame.positions_A), time_from_melt_ps));
    }
    if (history_.interval_ps == 0 && time_ps + rounding_ps >= task_.least_interval_ps) {
      history_.interval_ps = time_ps;
    }
    const auto count = static_cast<double>(history_.vacancies.size());
    const bool is_due = count == 0 || (history_.interval_ps > 0 &&
                                       time_ps + rounding_ps >= count * history_.interval_ps);
    if (is_due && !(time_from_melt_ps > after_melt_ps + history_.interval_ps)) {
      measure(run);
    }
  }

  const History& history() const { return history_; }

 private:
  void measure(Simulation& run) {
    const Sample sample = run.sample();
    const order::Defects defects = finder_->find(run.snapshot().positions_A);
    history_.temperature_K.push_back(sample.temperature_K);
    history_.displacement.push_back(sample.displacement);
    history_.vacancies.push_back(static_cast<double>(defects.vacancies_A.size()));
    history_.largest_liquid_cluster.push_back(static_cast<double>(defects.largest_cluster.size()));
  }

  const RepeatTask& task_;
  RunControl& runtime_;
  std::string checkpoint_;
  Snapshot start_;
  std::optional<order::DefectFinder> finder_;
  History history_;
};

bool is_same_run(const Run& one, const Run& other) {
  return std::ranges::all_of(std::array{&Run::waiting_time_ps, &Run::solid_temperature_K,
                                        &Run::liquid_temperature_K, &Run::energy_eV},
                             [&](double Run::*result) {
                               return one.*result == other.*result ||
                                      (std::isnan(one.*result) && std::isnan(other.*result));
                             });
}

std::string in_words(const Run& run) {
  return fmt::format(
      "{}, with its solid at {} K",
      run.melted ? fmt::format("melted after {} ps", run.waiting_time_ps) : "did not melt",
      run.solid_temperature_K);
}

}  // namespace

// The frames and their neighbour lists take no more than the run itself.
double Repeater::bytes_per_run() const { return 2 * source_->bytes_per_run(); }

// For a thousand measurements a run, which pass through Value.
double Repeater::bytes_of_results() const { return most_runs_ * 4000 * sizeof(Value); }

Value Repeater::compute(const Value& task, RunControl& control) const {
  const auto asked = protocols::from_value<RepeatTask>(task);
  Observer observer(asked, control);
  const RunRecord again =
      source_->simulate({asked.run.initial_temperature_K, asked.run.index}, observer);
  if (!again.failure.empty()) {
    throw Error(again.failure);
  }
  if (observer.history().interval_ps == 0) {
    throw Error(
        "the run was not seen twice; \"sample_interval_ps\" is too long, or the input's plugin "
        "does not show its runs");
  }
  if (!is_same_run(asked.run, again.run)) {
    throw Error(fmt::format(
        "the stored run {}, and its repeat {}. A run repeats only with the build and the processor "
        "type that made it; --fresh makes the campaign anew",
        in_words(asked.run), in_words(again.run)));
  }
  return protocols::value_of(observer.history());
}

}  // namespace zmelt::mechanism
