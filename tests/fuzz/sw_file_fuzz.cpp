// Links: zmelt_potential_files
#include "fuzz.hpp"
#include "potential_files/sw_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  return fuzz::parse_lines(bytes, size, [](text::LineReader& lines) {
    const potential_files::SwFile file = potential_files::read_sw_file(lines);
    fuzz::require(!file.entries.empty());
    for (const auto& [elements, entry] : file.entries) {
      fuzz::require(std::ranges::max(elements) < file.elements.size());
      fuzz::require(entry.cutoff_A() >= 0 && entry.cutoff_A() <= entry.a * entry.sigma_A);
    }
  });
}
