// Which instruction set the vector kernels use.
#pragma once

#include <string>
#include <vector>

namespace zmelt {

enum class VectorTarget { avx512, avx2, portable };

std::string name_of(VectorTarget target);
/// Those that this processor has, widest first.
std::vector<VectorTarget> available_vector_targets();
/// The one that ZMELT_VECTOR_TARGET names, or else the widest. Throws InputError if this processor
/// lacks the one named.
VectorTarget chosen_vector_target();

}  // namespace zmelt
