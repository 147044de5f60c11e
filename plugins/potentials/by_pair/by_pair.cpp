// A mixture, with a pair potential of its own for each two elements.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "text/fields.hpp"
#include "zmelt/many_body.hpp"

namespace zmelt {
namespace {

class ByPair final : public Potential {
 public:
  explicit ByPair(const Settings& settings) {
    for (const Settings& pair : settings.groups("pairs")) {
      const std::vector<std::string> names = pair.texts("elements");
      const std::size_t first = add_element(names[0]);
      const std::size_t second = add_element(names[1]);
      const auto potential = pair.create<Potential>("potential");
      if (potential->embedding() != nullptr || potential->elements().size() > 1 ||
          potential->make_evaluator({{0}}) != nullptr) {
        pair.fail("potential", fmt::format("\"{}\" is not a pair potential", potential->name()));
      }
      if (!pairs_.try_emplace(std::minmax(first, second), potential).second) {
        pair.fail("elements", "an earlier entry is for the same two elements");
      }
      cutoff_A_ = std::max(cutoff_A_, potential->cutoff_A());
    }
    for (std::size_t second = 0; second < elements_.size(); ++second) {
      for (std::size_t first = 0; first <= second; ++first) {
        if (!pairs_.contains({first, second})) {
          settings.fail("pairs", fmt::format("there is no entry for {} and {}. Every two elements "
                                             "need one, since no mixing rule is assumed",
                                             text::excerpt(elements_[first]),
                                             text::excerpt(elements_[second])));
        }
      }
    }
  }

  double cutoff_A() const override { return cutoff_A_; }
  ValueAndSlope pair(double r) const override { return between(0, 0).pair(r); }
  std::vector<std::string> elements() const override { return elements_; }

  const Potential& between(std::size_t atom, std::size_t neighbour) const override {
    return *pairs_.at(std::minmax(atom, neighbour));
  }

 private:
  /// Returns its place. Letter case does not count.
  std::size_t add_element(const std::string& name) {
    const auto place = static_cast<std::size_t>(
        std::ranges::find(elements_, text::lower_case(name), text::lower_case) - elements_.begin());
    if (place == elements_.size()) {
      elements_.push_back(name);
    }
    return place;
  }

  std::vector<std::string> elements_;
  std::map<std::pair<std::size_t, std::size_t>, std::shared_ptr<const Potential>> pairs_;
  double cutoff_A_ = 0;
};

}  // namespace
}  // namespace zmelt

ZMELT_PLUGIN(registry) {
  using namespace zmelt;
  registry.add<ByPair>(
      "by-pair", "A mixture, with a pair potential for each two elements.",
      {setting::list(
          setting::group("pairs", "One for each two elements, and for each with itself.",
                         {setting::list(setting::text("elements", "The two symbols.")).sized(2, 2),
                          setting::plugin("potential", "Any pair potential.", Potential::kind)}))});
}
