#include "pair_styles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "child.hpp"
#include "potential_files/three_body_file.hpp"
#include "text/fields.hpp"

namespace zmelt::lammps {
namespace {

/// The pair styles that read nothing but numbers, by the part of their name before any slash. A
/// build may hold any other style, so those are refused unless the user allows them.
constexpr std::string_view data_styles =
    "adp airebo atm beck bop born buck buck6d comb comb3 cosine coul dispersion e3b eam edip eim "
    "extep gauss gw harmonic hybrid kolmogorov lcbop lebedeva lennard list lj lj96 local meam mie "
    "mliap momb morse nb3b nm pace pedone pod polymorphic rann rebo rebomos smatb snap soft sw "
    "table tersoff threebody uf3 ufm vashishta wf yukawa zbl zero";
/// These styles, and these keywords of mliap, are known to run Python or to load a library.
constexpr std::string_view code_words = "python kim mliappy unified";

struct Flaw {
  /// Each stands for all styles that have it as a part of their name, between slashes.
  std::string_view styles;
  std::string_view cause;
  bool is_refused = false;
};

constexpr std::array flaws = {
    Flaw{"agni", "gives forces, but no energy and no pressure", true},
    Flaw{"mgpt", "works in Hartrees and Bohr radii, and zmelt gives LAMMPS eV and Å", true},
    Flaw{"drip ilp saip kolmogorov/crespi/full coul/shield",
         "tells layers apart by molecule IDs, which the atoms do not have here", true},
    Flaw{"comb comb3 coul/streitz coul/ctip reaxff",
         "is made for charges that vary, but here they are fixed: zmelt does not equilibrate them"},
    Flaw{"list e3b",
         "picks atoms by their IDs, so it is right only in the cell that it was written for. "
         "Coexistence, free energies and sweeps make other cells"},
    Flaw{"kolmogorov/crespi/z lebedeva/z",
         "takes the atoms to lie in layers normal to z, which does not hold in a melt"},
    Flaw{
        "coul/wolf",
        "has an energy that does not go with its forces, so latent heats and free energies will be "
        "off. With \"coul/dsf\", the two agree"},
    Flaw{"atm coul/cut coul/slater/cut",
         "cuts its energy off with a jump that LAMMPS cannot shift away"}};

bool is_among(std::string_view word, std::string_view list) {
  return std::ranges::count(text::split_words(list), word) > 0;
}

const Flaw* flaw_of(const std::string& style) {
  for (const Flaw& flaw : flaws) {
    for (const std::string_view listed : text::split_words(flaw.styles)) {
      if (fmt::format("/{}/", style).find(fmt::format("/{}/", listed)) != std::string::npos) {
        return &flaw;
      }
    }
  }
  return nullptr;
}

/// As words between spaces.
std::string styles_in_build(const std::string& program) {
  std::string list(
      Child(program, {}).execute(fmt::format("info styles pair out append {}\n", answer_path)));
  std::ranges::replace(list, '\n', ' ');
  if (!is_among("zero", list)) {
    throw Error(program + " does not list its pair styles");
  }
  return list;
}

}  // namespace

// A word that is no style of this build is left for LAMMPS to judge.
std::vector<std::string> judge_pair_style(const Settings& system,
                                          std::span<const std::string> words,
                                          const std::string& program) {
  const char* listed = std::getenv("ZMELT_LAMMPS_ALLOW");
  std::string allowed = listed == nullptr ? "" : listed;
  std::ranges::replace(allowed, ',', ' ');
  std::string in_build;
  std::vector<std::string> warnings;
  for (const std::string& word : words) {
    const bool may_be_style =
        (&word == words.data() || words[0].starts_with("hybrid")) && !text::parse_number(word);
    if (const Flaw* flaw = may_be_style ? flaw_of(word) : nullptr) {
      if (flaw->is_refused) {
        system.fail("pair_style", fmt::format("\"{}\" {}, so it is refused", word, flaw->cause));
      }
      warnings.push_back(fmt::format("The pair style \"{}\" {}.", word, flaw->cause));
    }
    const bool is_unknown = may_be_style && !is_among(word.substr(0, word.find('/')), data_styles);
    const bool is_code = is_among(word, code_words);
    if (is_among(word, allowed) || !(is_code || is_unknown)) {
      continue;
    }
    if (!is_code && in_build.empty()) {
      in_build = styles_in_build(program);
    }
    if (is_code || is_among(word, in_build)) {
      system.fail(
          "pair_style",
          fmt::format("\"{0}\" {1} Python or load code, so it is refused. If you trust this "
                      "pipeline and its files, set ZMELT_LAMMPS_ALLOW={0} in the environment",
                      word, is_code ? "can run" : "is not known to read only data. It might run"));
    }
  }
  return warnings;
}

std::optional<std::string> doubt_about_file(std::string_view style, const std::string& path) {
  if (!style.starts_with("tersoff")) {
    return std::nullopt;
  }
  // Any further part of the name, such as "/omp", leaves the form as it is.
  std::string form = "tersoff";
  for (const char* part : {"/zbl", "/mod", "/c"}) {
    form += style.substr(form.size()).starts_with(part) ? part : "";
  }
  try {
    text::LineReader lines(path);
    const std::vector<std::string> fitting = potential_files::read_three_body_file(lines).styles;
    if (std::ranges::count(fitting, form) == 0) {
      return fmt::format(
          "The parameters in {} are for the pair style \"{}\", and LAMMPS reads them as for "
          "\"{}\".",
          path, fitting[0], style);
    }
  } catch (const InputError&) {
    // LAMMPS names the fault, if it has one with the file.
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace zmelt::lammps
