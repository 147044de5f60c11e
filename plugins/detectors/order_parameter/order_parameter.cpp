// Times the melt by the loss of crystalline order: one step, fitted to the structure factor.
#include "step_fit/step_fit.hpp"

using namespace zmelt;

namespace {

class OrderParameter final : public Detector {
 public:
  explicit OrderParameter(const Settings& settings)
      : ring_down_ps_(step_fit::ring_down_ps(settings)) {}

  bool needs_order() const override { return true; }

  Detection detect(const Trace& trace) const override {
    if (trace.order.empty()) {
      throw Error("the trace has no order parameter; use the step detector");
    }
    return step_fit::detect_with_order(trace, trace.order,
                                       step_fit::end_of_ring_down(trace, ring_down_ps_));
  }

 private:
  double ring_down_ps_;
};

}  // namespace

ZMELT_PLUGIN(registry) {
  registry.add<OrderParameter>("order-parameter",
                               "Fits one downward step to the structure factor of a simulated run.",
                               {step_fit::ring_down_setting()});
}
