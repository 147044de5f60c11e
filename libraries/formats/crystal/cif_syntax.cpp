#include "crystal/cif_syntax.hpp"

#include <algorithm>
#include <gemmi/cif.hpp>

#include "text/fields.hpp"

namespace zmelt::crystal {
namespace {

namespace cif = gemmi::cif;

CifBlock columns_of(const cif::Block& block) {
  CifBlock columns;
  const auto add = [&](const cif::Item& item, const std::string& tag) -> CifColumn& {
    std::string key = text::lower_case(tag);
    std::replace(key.begin(), key.end(), '.', '_');
    return columns[key] = {tag, static_cast<std::size_t>(item.line_number), {}};
  };
  for (const cif::Item& item : block.items) {
    if (item.type == cif::ItemType::Pair) {
      add(item, item.pair[0]).values = {cif::as_string(item.pair[1])};
    }
    for (std::size_t i = 0; item.type == cif::ItemType::Loop && i < item.loop.width(); ++i) {
      CifColumn& column = add(item, item.loop.tags[i]);
      for (std::size_t row = 0; row < item.loop.length(); ++row) {
        column.values.push_back(cif::as_string(item.loop.val(row, i)));
      }
    }
  }
  return columns;
}

}  // namespace

std::string_view CifColumn::at(std::size_t row) const {
  return row < values.size() ? text::trim(values[row]) : "";
}

std::vector<CifBlock> parse_cif(const std::string& contents) {
  const cif::Document document = cif::read_memory(contents.data(), contents.size(), "line");
  std::vector<CifBlock> blocks(document.blocks.size());
  std::transform(document.blocks.begin(), document.blocks.end(), blocks.begin(), columns_of);
  return blocks;
}

}  // namespace zmelt::crystal
