// Links: zmelt_potential_files
#include "fuzz.hpp"
#include "potential_files/three_body_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  return fuzz::parse_lines(bytes, size, [](text::LineReader& lines) {
    potential_files::is_three_body_file(lines);
    const potential_files::ThreeBodyFile file = potential_files::read_three_body_file(lines);
    fuzz::require(!file.styles.empty() && !file.elements.empty());
  });
}
