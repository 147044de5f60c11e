// The neuroevolution potential. plain_evaluator.cpp has its formulas.
#include <algorithm>

#include "evaluators.hpp"
#include "potential_files/potential_file.hpp"

namespace zmelt::nep {
namespace {

class Nep final : public ManyBodyPotential {
 public:
  explicit Nep(const Settings& settings) {
    text::LineReader lines = potential_files::open_file(settings);
    file_ = potential_files::read_nep_file(lines);
    cutoff_A_ = std::max({std::ranges::max(file_.radial.cutoffs_A),
                          std::ranges::max(file_.angular.cutoffs_A),
                          std::ranges::max(file_.zbl, {}, &ZblPair::outer_A).outer_A});
  }

  double cutoff_A() const override { return cutoff_A_; }
  std::vector<std::string> elements() const override { return file_.elements; }

  std::unique_ptr<SiteEvaluator> make_evaluator(const SiteSetup& setup) const override {
    return setup.double_precision ? make_plain_evaluator(file_, setup.elements)
                                  : make_vector_evaluator(file_, setup.elements, target_);
  }

 private:
  NepFile file_;
  double cutoff_A_ = 0;
  VectorTarget target_ = chosen_vector_target();
};

}  // namespace
}  // namespace zmelt::nep

ZMELT_PLUGIN(registry) {
  registry.add<zmelt::nep::Nep>("nep",
                                "A machine-learned neuroevolution potential, from GPUMD's nep.txt.",
                                {zmelt::potential_files::file_setting()});
}
