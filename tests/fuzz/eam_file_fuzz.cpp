// Links: zmelt_potential_files
#include "fuzz.hpp"
#include "potential_files/eam_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  return fuzz::parse_lines(bytes, size, [](text::LineReader& lines) {
    const potential_files::EamFile file = potential_files::read_eam_file(lines);
    fuzz::require(file.density_step > 0 && file.distance_step_A > 0 && file.cutoff_A > 0);
    fuzz::require(!file.elements.empty());
    for (const potential_files::EamElement& element : file.elements) {
      fuzz::require(element.embedding_eV.size() >= 4 && fuzz::all_finite(element.embedding_eV));
      fuzz::require(element.densities.size() == 1 ||
                    element.densities.size() == file.elements.size());
      for (const std::vector<double>& density : element.densities) {
        fuzz::require(density.size() >= 4 && fuzz::all_finite(density));
        fuzz::require(element.scaled_pairs_eV_A.back().size() == density.size());
      }
    }
  });
}
