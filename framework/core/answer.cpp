#include <algorithm>

#include "zmelt/stage.hpp"

namespace zmelt {

std::vector<const StageResult*> answering_stages(std::span<const StageResult* const> stages) {
  std::vector<const StageResult*> ranked(stages.rbegin(), stages.rend());
  std::ranges::stable_sort(ranked, std::greater(),
                           [](const StageResult* stage) { return stage->answer.priority; });
  std::vector<const StageResult*> chosen;
  for (const StageResult* stage : ranked) {
    const std::string& question = stage->answer.question;
    if (!question.empty() && std::ranges::none_of(chosen, [&](const StageResult* other) {
          return other->answer.question == question;
        })) {
      chosen.push_back(stage);
    }
  }
  return chosen;
}

}  // namespace zmelt
