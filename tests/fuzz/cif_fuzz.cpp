// Links: zmelt_crystal
#include "structure.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  return zmelt::fuzz::parse_structure(bytes, size, zmelt::crystal::read_cif);
}
