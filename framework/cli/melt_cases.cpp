#include "cli/melt_cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cli/melt_potential.hpp"
#include "crystal/elements.hpp"
#include "runtime/plugins/names.hpp"
#include "text/fields.hpp"

namespace zmelt::cli {
namespace {

using Names = std::vector<std::string>;

void check_options(const MeltArguments& arguments) {
  if (!std::ranges::all_of(arguments.pressures_GPa,
                           [](double each) { return std::isfinite(each); })) {
    throw InputError("--pressure-GPa: expected a finite number");
  }
  if (arguments.method == "coexistence" && arguments.structure_files.size() > 1) {
    throw InputError("--structure: only free energies can compare several; leave out --method");
  }
  if (arguments.method == "coexistence" && arguments.fits_eam == true) {
    throw InputError("--fit-eam: only free energies can use a fitted EAM; leave out --method");
  }
}

bool is_among(const std::string& name, const Names& names) {
  return std::ranges::any_of(
      names, [&](const std::string& each) { return runtime::same_name(each, name); });
}

/// Each once.
Names listed_elements(std::string list) {
  std::ranges::replace(list, ',', ' ');
  Names names;
  for (const std::string_view word : text::split_words(list)) {
    if (!is_among(std::string(word), names)) {
      names.emplace_back(word);
    }
  }
  return names;
}

/// None if the file cannot be read, which its case will report.
Names elements_of(const MeltArguments& arguments) {
  Names names;
  try {
    const potential_files::EamFile file = melt_potential(arguments).described;
    for (const potential_files::EamElement& element : file.elements) {
      names.push_back(element.name.empty() ? crystal::symbol_of(file.atomic_number) : element.name);
    }
  } catch (const InputError&) {
    names.clear();
  }
  return names;
}

}  // namespace

bool asks_for_all_elements(const MeltRequest& request) {
  return is_among("all", listed_elements(fmt::to_string(fmt::join(request.elements, ","))));
}

std::vector<MeltArguments> cases_of(const MeltRequest& request) {
  check_options(request.shared);
  const std::string list = fmt::to_string(fmt::join(request.elements, ","));
  const Names wanted = listed_elements(list);
  const bool wants_all = asks_for_all_elements(request);
  const bool wants_one = !request.shared.has_structure() && wanted.size() == 1 && !wants_all;
  std::vector<MeltArguments> by_file;
  for (const std::string& file :
       request.potential_files.empty() ? Names{""} : request.potential_files) {
    if (std::ranges::count(by_file, file, &MeltArguments::potential_file) == 0) {
      MeltArguments& added = by_file.emplace_back(request.shared);
      added.potential_file = file;
      added.element =
          request.elements.empty() ? std::nullopt : std::optional(wants_one ? wanted[0] : list);
    }
  }
  if (request.shared.has_structure() || wanted.empty() || wants_one) {
    return by_file;
  }
  if (request.shared.pair_style) {
    throw InputError("--element: with --pair-style, name the one element of --pair-coeff");
  }
  // Each file gets the wanted elements that it has. A file that has none, and an element that no
  // file has, still get one case each, whose failure says why.
  std::vector<MeltArguments> cases;
  const auto add = [&](const MeltArguments& arguments, const std::string& element) {
    cases.emplace_back(arguments).element = element;
  };
  Names offered;
  for (const MeltArguments& arguments : by_file) {
    const Names own = elements_of(arguments);
    const std::size_t before = cases.size();
    for (const std::string& element : wants_all ? own : wanted) {
      if (is_among(element, own)) {
        add(arguments, offered.emplace_back(element));
      }
    }
    if (cases.size() == before) {
      cases.emplace_back(arguments).element =
          wants_all ? std::nullopt : std::optional(offered.emplace_back(wanted[0]));
    }
  }
  for (const std::string& element : wanted) {
    if (!wants_all && !is_among(element, offered)) {
      add(by_file[0], element);
    }
  }
  return cases;
}

}  // namespace zmelt::cli
