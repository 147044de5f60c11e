// The subcommands of zmelt. Each prints its result on standard output, and throws on failure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/execution/execute.hpp"
#include "runtime/plugins/catalog.hpp"

namespace zmelt::cli {

struct PipelineArguments {
  std::string file;
  std::vector<std::string> overrides;
  runtime::RunOptions options;
};

/// For one potential and one material.
struct MeltArguments {
  /// Either this or the next two are given.
  std::string potential_file;
  std::optional<std::string> pair_style;
  std::vector<std::string> pair_coeffs;
  /// The first is the system's.
  std::vector<std::string> structure_files;
  std::optional<std::string> element;
  std::optional<std::string> lattice;
  std::optional<double> lattice_constant_A;
  std::optional<double> mass_amu;
  std::vector<double> pressures_GPa;
  std::optional<double> precision_K;
  /// "both", "free-energy" or "coexistence".
  std::optional<std::string> method;
  std::optional<bool> fits_eam;

  /// What a message about the potential opens with.
  std::string origin() const { return pair_style ? "--pair-style" : potential_file; }
  bool has_structure() const { return !structure_files.empty(); }
};

/// As they were typed, which may be for several potentials and elements.
struct MeltRequest {
  /// It has no file and no element.
  MeltArguments shared;
  std::vector<std::string> potential_files;
  std::vector<std::string> elements;
  bool as_json = false;
};

/// Each stage's findings, the answers, and the folder.
void print_findings(const std::deque<StageResult>& results, const std::string& folder);

struct TableArguments {
  std::vector<std::string> files;
  std::optional<double> timestep_fs;
  std::optional<std::string> column;
  std::optional<std::string> time_unit;
  std::optional<std::string> units;
  std::optional<double> epsilon_K;
  std::optional<double> run_length_ps;
  std::optional<double> window_ps;
  std::vector<std::string> models = {"exponential", "gamma", "log-normal"};
};

struct InitArguments {
  std::string name = "quickstart";
  std::string file;
  bool list = false;
};

struct VerifyArguments {
  std::string library;
  /// Empty for all of the library's plugins.
  std::string name;
  std::string settings = "{}";
};

/// Every rank of the cluster calls it.
void run_command(const runtime::Catalog& catalog, const PipelineArguments& arguments,
                 runtime::Cluster& cluster);
/// The same for a document that is already read, but it prints no findings. The options name a
/// folder. Only the first rank gets results.
std::deque<StageResult> run_document(const runtime::Catalog& catalog,
                                     const runtime::Document& document,
                                     const runtime::RunOptions& options, runtime::Cluster& cluster);
/// Why a stage other than the optional one is incomplete; empty if none is.
std::string first_failure(const std::deque<StageResult>& results,
                          const std::string& optional_stage = "");
/// `run` has the options that the two commands share.
void melt_command(const runtime::Catalog& catalog, const MeltRequest& request,
                  const PipelineArguments& run, runtime::Cluster& cluster);
void status_command(const std::string& folder);
void check_command(const runtime::Catalog& catalog, const PipelineArguments& arguments);
/// An empty name lists them all.
void plugins_command(const runtime::Catalog& catalog, const std::string& name, bool as_json);
void reference_command(const runtime::Catalog& catalog, const std::string& name);
void schema_command(const runtime::Catalog& catalog);
void init_command(const InitArguments& arguments);
/// The catalog holds the library's plugins.
void verify_command(const runtime::Catalog& catalog, const VerifyArguments& arguments);
void detect_command(const runtime::Catalog& catalog, const TableArguments& arguments);
void fit_command(const runtime::Catalog& catalog, const TableArguments& arguments);

}  // namespace zmelt::cli
