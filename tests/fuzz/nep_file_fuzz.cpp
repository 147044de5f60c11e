// Links: zmelt_potential_files
#include "fuzz.hpp"
#include "potential_files/nep_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  return fuzz::parse_lines(bytes, size, [](text::LineReader& lines) {
    potential_files::is_nep_file(lines);
    const potential_files::NepFile file = potential_files::read_nep_file(lines);
    const std::size_t last = file.elements.size() - 1;
    fuzz::require((file.networks.size() == last + 1 || file.networks.size() == 1) &&
                  file.zbl.size() == (last + 1) * (last + 1));
    fuzz::require(file.l_max <= potential_files::highest_l_max && fuzz::all_finite(file.scales));
    for (const auto& network : file.networks) {
      fuzz::require(network.w0.size() == network.w1.size() * file.descriptor_size());
    }
    for (const auto& each : {file.radial, file.angular}) {
      fuzz::require(each.cutoff_A(0, last) > 0 &&
                    std::isfinite(each.c(each.count - 1, each.basis - 1, last, last)));
    }
    for (const auto& pair : file.zbl) {
      fuzz::require(pair.inner_A >= 0 && pair.inner_A <= pair.outer_A);
    }
  });
}
