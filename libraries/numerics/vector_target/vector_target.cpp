#include "vector_target/vector_target.hpp"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <cstdlib>

#include "zmelt/error.hpp"

namespace zmelt {

std::string name_of(VectorTarget target) {
  if (target == VectorTarget::portable) {
    return "portable";
  }
  return target == VectorTarget::avx512 ? "avx512" : "avx2";
}

std::vector<VectorTarget> available_vector_targets() {
  const std::int64_t supported = hwy::SupportedTargets();
  std::vector<VectorTarget> targets;
  if ((supported & HWY_AVX3) != 0) {
    targets.push_back(VectorTarget::avx512);
  }
  if ((supported & HWY_AVX2) != 0) {
    targets.push_back(VectorTarget::avx2);
  }
  targets.push_back(VectorTarget::portable);
  return targets;
}

VectorTarget chosen_vector_target() {
  const char* wanted = std::getenv("ZMELT_VECTOR_TARGET");
  std::string offered;
  for (const VectorTarget target : available_vector_targets()) {
    if (wanted == nullptr || *wanted == '\0' || name_of(target) == wanted) {
      return target;
    }
    offered += (offered.empty() ? "" : ", ") + name_of(target);
  }
  throw InputError(
      fmt::format("ZMELT_VECTOR_TARGET is \"{}\", but this processor offers {}", wanted, offered));
}

}  // namespace zmelt
