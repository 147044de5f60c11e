#include "choose_element.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "crystal/elements.hpp"
#include "text/fields.hpp"

namespace zmelt {

const potential_files::EamElement& choose_element(const Settings& settings,
                                                  const potential_files::EamFile& file) {
  std::string names;
  for (const auto& element : file.elements) {
    names += (names.empty() ? "" : ", ") + text::excerpt(element.name);
  }
  if (!settings.has("element")) {
    if (file.elements.size() > 1) {
      settings.fail("", "the key \"element\" is needed, since the file has " + names);
    }
    return file.elements.front();
  }
  const std::string& wanted = settings.text("element");
  const std::string lowered = text::lower_case(wanted);
  if (file.elements.front().name.empty()) {
    if (file.atomic_number > 0 && file.atomic_number != crystal::atomic_number_of(wanted)) {
      settings.fail("element", fmt::format("the file is for atomic number {}, which is not {}; a "
                                           "funcfl file needs no \"element\"",
                                           file.atomic_number, text::excerpt(wanted)));
    }
    return file.elements.front();
  }
  auto found = std::ranges::find(file.elements, wanted, &potential_files::EamElement::name);
  if (found == file.elements.end()) {
    found = std::ranges::find(file.elements, lowered,
                              [](const auto& element) { return text::lower_case(element.name); });
  }
  if (found == file.elements.end()) {
    settings.fail("element",
                  fmt::format("the file has no {}; it has {}", text::excerpt(wanted), names));
  }
  return *found;
}

}  // namespace zmelt
