// The command line, and the exit status.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <thread>

#include "cli/commands.hpp"
#include "runtime/plugins/names.hpp"
#include "vector_target/vector_target.hpp"

namespace zmelt::cli {
namespace {

enum ExitStatus { success = 0, failed = 1, bad_input = 2, interrupted = 130 };

std::string version_line() {
  return fmt::format("zmelt {} (plugin ABI {}, vector target {})", runtime::version(),
                     plugin_abi_version, name_of(chosen_vector_target()));
}

class CommandLine {
 public:
  /// `run` joins the cluster, and the caller leaves it.
  explicit CommandLine(std::optional<runtime::Cluster>& cluster) : cluster_(cluster) {
    app_.set_version_flag("--version", version_line, "Name the version, ABI and vector target");
    app_.require_subcommand(1);
    add_run();
    add_melt();
    add_pipeline_options(add("check", "Validate a pipeline, and estimate its cost",
                             [this] { check_command(catalog(), pipeline_); }));
    add_plugins();
    add_table_commands();
    add_authoring_commands();
  }

  int run(int count, char** words) {
    if (count > 1 && words[1][0] != '-') {
      require_command(words[1]);
    }
    try {
      app_.parse(count, words);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? success : bad_input;
    }
    return success;
  }

 private:
  void require_command(const std::string& word) {
    std::vector<std::string> commands;
    for (const CLI::App* command : app_.get_subcommands({})) {
      commands.push_back(command->get_name());
    }
    if (std::ranges::count(commands, word) == 0) {
      const std::string advice = word.ends_with(".json")
                                     ? "to run a pipeline, write: zmelt run " + word
                                 : word == "help" ? "write: zmelt --help"
                                                  : runtime::suggest(word, commands);
      throw InputError(fmt::format("unknown command \"{}\"; {}", word, advice));
    }
  }

  CLI::App& add(const std::string& name, const std::string& help, std::function<void()> action) {
    CLI::App& command = *app_.add_subcommand(name, help)->callback(std::move(action));
    command.add_option("--plugin-path", plugin_folders_, "Load plugins from this folder too")
        ->type_name("DIR")
        ->allow_extra_args(false);
    return command;
  }

  void add_pipeline_options(CLI::App& command) {
    command.add_option("PIPELINE", pipeline_.file, "A JSON pipeline, or - for standard input")
        ->required();
    add_changes(command);
  }

  void add_changes(CLI::App& command) {
    command.add_option("--set", pipeline_.overrides, "Change one value of the pipeline")
        ->type_name("/json/pointer=VALUE")
        ->allow_extra_args(false);
    command.add_option("--threads", pipeline_.options.threads, "Default: one for each core")
        ->check(CLI::Range(1, 4096));
  }

  void add_run() {
    CLI::App& command = add("run", "Run a pipeline", [this] {
      runtime::Cluster& cluster = cluster_.emplace();
      run_command(catalog(), run_arguments(), cluster);
    });
    add_pipeline_options(command);
    add_run_options(command, "Default: results/<pipeline's name>");
    app_.add_subcommand("status", "Show the progress of a campaign")
        ->callback([this] { status_command(name_); })
        ->add_option("DIR", name_, "Its output folder")
        ->required();
  }

  void add_melt() {
    CLI::App& command =
        add("melt", "Find a crystal's melting point from its potential's file", [this] {
          runtime::Cluster& cluster = cluster_.emplace();
          melt_command(catalog(), melt_, run_arguments(), cluster);
        });
    CLI::Option* file = command.add_option("POTENTIAL_FILE", melt_.potential_files,
                                           "EAM, NEP or .sw files, or .tersoff, .ace or .yace "
                                           "files for LAMMPS. Several give one table");
    CLI::Option* style =
        command
            .add_option("--pair-style", melt_.shared.pair_style,
                        "In place of a file: the arguments of LAMMPS's pair_style, in quotes")
            ->excludes(file);
    style->needs(command
                     .add_option("--pair-coeff", melt_.shared.pair_coeffs,
                                 "The arguments of each pair_coeff command, in quotes")
                     ->needs(style));
    command
        .add_option("--element", melt_.elements,
                    "For a file that has several: one, a list as in Cu,Ni, or all. With a "
                    "structure, its atom types, as in Si,O")
        ->allow_extra_args(false);
    command
        .add_option("--lattice", melt_.shared.lattice,
                    "Try only this one. Default: compare the usual ones")
        ->transform(CLI::IsMember({"fcc", "bcc", "hcp", "sc", "diamond"}, CLI::ignore_case));
    command
        .add_option("--lattice-constant-A", melt_.shared.lattice_constant_A,
                    "A rough value. Default: the file's, or that at rest")
        ->check(CLI::PositiveNumber);
    command
        .add_option("--mass-amu", melt_.shared.mass_amu, "Default: the file's, or the standard one")
        ->check(CLI::PositiveNumber);
    command
        .add_option("--structure", melt_.shared.structure_files,
                    "The crystal of a compound: a CIF, POSCAR, extended XYZ or LAMMPS data file. "
                    "Repeat it to compare several")
        ->allow_extra_args(false)
        ->excludes("--lattice", "--lattice-constant-A", "--mass-amu");
    command
        .add_option("--method", melt_.shared.method,
                    "Default: both, or free-energy for NEP, ACE and --pair-style")
        ->transform(CLI::IsMember({"both", "free-energy", "coexistence"}, CLI::ignore_case));
    // A flag that is bound to a variable would clear it, and so hide that it was not given.
    command.add_flag_function(
        "--fit-eam", [this](std::int64_t count) { melt_.shared.fits_eam = count > 0; },
        "Let a fitted EAM do most of the work of free energies. Default: for ACE and --pair-style");
    command.add_flag_callback(
        "--no-fit-eam", [this] { melt_.shared.fits_eam = false; },
        "Use the potential itself throughout");
    command
        .add_option("--pressure-GPa", melt_.shared.pressures_GPa,
                    "Repeat it for a curve. Default: 0")
        ->allow_extra_args(false);
    command
        .add_option("--precision-K", melt_.shared.precision_K,
                    "Half of the 90% interval. Default: 0.5% of T_m")
        ->check(CLI::PositiveNumber);
    command.add_flag("--json", melt_.as_json, "Print the result as JSON");
    add_changes(command);
    add_run_options(command, "Default: results/<potential's name>, or results/table for several");
  }

  void add_run_options(CLI::App& command, const std::string& folder_help) {
    command.add_option("--out", pipeline_.options.folder, folder_help)->type_name("DIR");
    command.add_flag("--quiet", pipeline_.options.quiet, "Print only warnings and errors");
    command.add_flag("--fresh", pipeline_.options.fresh,
                     "Start over, and keep the old results in DIR/previous.N");
    command.add_flag("--partial", pipeline_.options.partial,
                     "Simulate nothing, and analyse the runs stored so far");
    command
        .add_option("--checkpoint-s", pipeline_.options.checkpoint_interval_s,
                    "Seconds between checkpoints of a long run. Default: 60")
        ->check(CLI::PositiveNumber);
  }

  /// The parser's own way to exclude a flag would also refuse --fresh=false.
  const PipelineArguments& run_arguments() const {
    if (pipeline_.options.fresh && pipeline_.options.partial) {
      throw InputError("--fresh excludes --partial");
    }
    return pipeline_;
  }

  void add_plugins() {
    CLI::App& command = add("plugins", "List the plugins, or one plugin's settings", [this] {
      as_markdown_ ? reference_command(catalog(), name_)
                   : plugins_command(catalog(), name_, as_json_);
    });
    command.add_option("NAME", name_, "A plugin");
    CLI::Option* json = command.add_flag("--json", as_json_, "Print JSON");
    command.add_flag("--markdown", as_markdown_, "Print a reference page")->excludes(json);
  }

  void add_authoring_commands() {
    CLI::App& init = *app_.add_subcommand("init", "Write a commented pipeline to start from");
    init.callback([this] { init_command(init_); });
    init.add_option("TEMPLATE", init_.name, "Default: quickstart");
    init.add_option("--out", init_.file, "Default: TEMPLATE.json")->type_name("FILE");
    init.add_flag("--list", init_.list, "List the templates");
    add("schema", "Print the JSON Schema of pipelines, for editors",
        [this] { schema_command(catalog()); });
    CLI::App& verify = add("verify", "Test a library's plugins against their contracts", [this] {
      verify_command(catalog(runtime::load_library(verify_.library)), verify_);
    });
    verify.add_option("LIBRARY", verify_.library, "A plugin's .so file")->required();
    verify.add_option("NAME", verify_.name, "Only this one of its plugins");
    verify.add_option("--settings", verify_.settings, "The plugin's settings, as in a pipeline")
        ->type_name("JSON");
  }

  void add_table_commands() {
    CLI::App& detect = add("detect", "Find the melt in temperature traces, and print a runs table",
                           [this] { detect_command(catalog(), table_); });
    detect.add_option("FILE", table_.files, "A trace from LAMMPS, VASP or the like")->required();
    detect.add_option("--timestep-fs", table_.timestep_fs, "For a file that gives only steps");
    detect.add_option("--column", table_.column, "The temperature: a name, or a number from 1");
    detect.add_option("--time-unit", table_.time_unit, "For a time column that states none")
        ->check(CLI::IsMember({"fs", "ps", "ns"}));
    detect.add_option("--units", table_.units, "For output from LAMMPS that does not state them")
        ->check(CLI::IsMember({"metal", "real", "lj", "si", "cgs", "electron", "micro", "nano"}));
    detect.add_option("--epsilon-K", table_.epsilon_K, "For a trace in reduced (lj) units");
    detect.add_option("--run-length-ps", table_.run_length_ps,
                      "For a file that holds several runs, with no mark between them");
    CLI::App& fit = add("fit", "Fit distributions to a runs table, and print the fits",
                        [this] { fit_command(catalog(), table_); });
    fit.add_option("FILE", table_.files, "A table of waiting times")->required();
    fit.add_option("--window-ps", table_.window_ps, "How long each run was watched");
    fit.add_option("--models", table_.models,
                   "Distributions, parted by commas. Default: exponential,gamma,log-normal")
        ->type_name("NAMES")
        ->delimiter(',')
        ->allow_extra_args(false);
  }

  runtime::Catalog catalog(const std::vector<runtime::CatalogEntry>& preferred = {}) const {
    runtime::Catalog loaded(runtime::plugin_search_path(plugin_folders_), preferred);
    for (const std::string& failure : loaded.failures()) {
      std::cerr << "zmelt: warning: " << failure << "\n";
    }
    return loaded;
  }

  std::optional<runtime::Cluster>& cluster_;
  CLI::App app_{"Melting points and waiting times of superheated crystals.", "zmelt"};
  std::vector<std::string> plugin_folders_;
  PipelineArguments pipeline_;
  MeltRequest melt_;
  TableArguments table_;
  InitArguments init_;
  VerifyArguments verify_;
  std::string name_;
  bool as_json_ = false;
  bool as_markdown_ = false;
};

int report(const std::exception& error, ExitStatus status,
           std::optional<runtime::Cluster>& cluster) {
  std::string who = "zmelt";
  if (cluster && cluster->rank() != 0) {
    // The first rank probably has the same to say, and then ends the job before this is printed.
    std::this_thread::sleep_for(std::chrono::seconds(3));
    who += fmt::format(" (rank {})", cluster->rank());
  }
  std::cerr << fmt::format("{}: {}\n", who, error.what());
  if (cluster) {
    cluster->abort(status);
  }
  return status;
}

int run_zmelt(int count, char** words) {
  // A file that outgrows `ulimit -f` is then a failed write, like a full disk, and no sudden death.
  std::signal(SIGXFSZ, SIG_IGN);
  std::optional<runtime::Cluster> cluster;
  try {
    const int status = CommandLine(cluster).run(count, words);
    if (std::fflush(stdout) != 0) {
      throw Error("cannot write to standard output");
    }
    if (cluster) {
      cluster->finish();
    }
    return status;
  } catch (const Interrupted& error) {
    return report(error, interrupted, cluster);
  } catch (const InputError& error) {
    return report(error, bad_input, cluster);
  } catch (const std::exception& error) {
    return report(error, failed, cluster);
  }
}

}  // namespace
}  // namespace zmelt::cli

int main(int count, char** words) { return zmelt::cli::run_zmelt(count, words); }
