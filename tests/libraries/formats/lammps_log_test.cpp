#include "support/traces.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;
using std::string_literals::operator""s;

TEST_CASE("Every way in which LAMMPS prints one run gives the same row") {
  const Run metal = import_trace(fixture("metal.log")).only();
  const std::string name = GENERATE("real.log", "screen.txt", "multi.log", "norm.log", "parts.log");
  INFO(name);
  const Imported imported = import_trace(fixture(name));
  const Run& run = imported.only();
  CHECK(imported.warnings.empty());
  CHECK(run.initial_temperature_K == 14000);
  CHECK(run.window_ps == 0.6);
  CHECK(run.energy_eV == Approx(265.00864).epsilon(1e-6));
  CHECK(run.solid_temperature_K == Approx(metal.solid_temperature_K).epsilon(1e-5));
  CHECK(run.solid_pressure_GPa == Approx(metal.solid_pressure_GPa).epsilon(1e-5));
  CHECK(run.solid_pressure_GPa == Approx(71).margin(2));
}

TEST_CASE("The files of fix ave/time and fix print agree with the log") {
  const double expected_K = import_trace(fixture("metal.log")).only().solid_temperature_K;
  CHECK(import_trace(fixture("ave-time.dat"), {0.5}).only().solid_temperature_K ==
        Approx(expected_K));
  CHECK(import_trace(fixture("print.dat"), {0.5, "2"}).only().solid_temperature_K ==
        Approx(expected_K));
}

TEST_CASE("A restart from an earlier step replaces the rows after it, and keeps the units") {
  const Run whole = import_trace(fixture("metal.log")).only();
  const Run run = import_trace(fixture("first-half.log") + fixture("second-half.log")).only();
  CHECK(run.window_ps == 0.6);
  CHECK(run.solid_temperature_K == Approx(whole.solid_temperature_K));
  CHECK(run.solid_pressure_GPa == Approx(whole.solid_pressure_GPa));
  CHECK_THROWS_WITH(import_trace(fixture("second-half.log")),
                    Contains("does not state its units") && Contains("--units"));
  const Imported alone =
      import_trace(fixture("second-half.log"), {.timestep_fs = 0.5, .units = "metal"});
  CHECK(alone.only().solid_pressure_GPa == Approx(whole.solid_pressure_GPa).epsilon(0.01));
  CHECK_THAT(import_trace(fixture("second-half.log"), {0.5}).warnings, Contains("--units"));
}

TEST_CASE("A timestep that echo has hidden is asked for, and checked against the performance") {
  CHECK_THROWS_WITH(import_trace(fixture("hidden.log")), Contains("--timestep-fs"));
  CHECK_THROWS_WITH(import_trace(fixture("hidden.log"), {0.5}),
                    Contains("shows a timestep of 1 fs, and not 0.5 fs"));
  const Imported imported = import_trace(fixture("hidden.log"), {1});
  CHECK(imported.only().window_ps == 0.6);
  CHECK(imported.warnings.empty());
}

TEST_CASE("Commands count after a run that prints no loop time") {
  const Imported imported = import_trace(fixture("untimed.log"));
  CHECK(imported.only().window_ps == 0.6);
  CHECK_THAT(imported.warnings, !Contains("cut short"));
}

TEST_CASE("Numbers that a script prints among the rows are no rows") {
  const Imported imported = import_trace(fixture("printed.log"));
  CHECK(imported.only().solid_pressure_GPa ==
        import_trace(fixture("metal.log")).only().solid_pressure_GPa);
  CHECK_THAT(imported.warnings, Contains("not aligned"));
}

TEST_CASE("A thermostat is known by what it does to the energy, whatever its name") {
  std::string log = fixture("thermostat.log");
  log.replace(log.find("all langevin"), 12, "all mine");
  CHECK_THAT(import_trace(log).warnings,
             Contains("not conserved") || Contains("not well conserved"));
}

TEST_CASE("A run starts at its new velocities, after minimising and a thermostat") {
  const Imported imported = import_trace(fixture("prepared.log"));
  CHECK(imported.only().initial_temperature_K == 14000);
  CHECK(imported.only().window_ps == 0.6);
  CHECK_THAT(imported.warnings, Contains("\"fix nvt\") was left out") && !Contains("needs"));
  CHECK_THAT(import_trace(fixture("thermostat.log")).warnings,
             Contains("langevin") && Contains("needs constant energy"));
}

TEST_CASE("Each of several runs in one log is a row") {
  const Imported imported = import_trace(fixture("metal.log") + fixture("real.log"));
  REQUIRE(imported.runs.size() == 2);
  CHECK(imported.runs[1].window_ps == 0.6);
  CHECK(imported.runs[1].energy_eV == Approx(imported.runs[0].energy_eV));
}

TEST_CASE("Reduced units are converted, or else refused") {
  CHECK_THROWS_WITH(import_trace(fixture("reduced.log"), {10}), Contains("--epsilon-K"));
  const Run run = import_trace(fixture("reduced.log"), {10, "", "", 120}).only();
  CHECK(run.initial_temperature_K == 120);
  CHECK(run.window_ps == 12);
  CHECK(run.energy_eV == Approx(-6.275477 * 108 * 120 * 8.617333e-5));
}

const std::string log_head = "LAMMPS (2 Aug 2023)\nunits metal\nrun 2000\n";
const std::string log_end = "Loop time of 1 on 1 procs for 2000 steps with 4 atoms\n";

TEST_CASE("YAML output and messages between rows are read") {
  check_melt(import_trace(log_head + "---\nkeywords: ['Step', 'c_a[1]', 'Temp', ]\ndata:\n" +
                          rows("  - [{0}, 7, {2}, ]\n") + "...\n" + log_end)
                 .only());
  check_melt(import_trace(log_head + "Step Temp\n" +
                          rows("{0} {2}\nWARNING: 3 4\ntimestep 9\n5 atoms\n1 2 3\n") + log_end)
                 .only());
}

TEST_CASE("A sentence that a script prints is not a header, and hides no command") {
  const std::string said = "Temperature and pressure are set\ntimestep 0.001\n";
  check_melt(import_trace(log_head + "timestep 5\n" + said + "Step Temp\n" +
                          rows("{0} {2}\nTemperature is high\n") + log_end)
                 .only());
}

TEST_CASE("A timestep that cannot be read is asked for, and the default is not assumed") {
  CHECK_THROWS_WITH(import_trace(log_head + "timestep 0,002\nStep Temp\n" + rows("{0} {2}\n")),
                    Contains("--timestep-fs"));
}

TEST_CASE("A default timestep holds only if nothing could have changed it") {
  const std::string run = "Step Temp\n" + rows("{0} {2}\n") + log_end;
  CHECK_THROWS_WITH(import_trace(log_head + "log other.log\nrun 2000\n" + run),
                    Contains("--timestep-fs"));
  const std::string included = log_head + "include settings.in\n" + run;
  CHECK_THAT(import_trace(included).warnings, Contains("taken to be 1 fs"));
  CHECK(import_trace(included, {2}).only().window_ps == Approx(4));
  CHECK(import_trace(log_head + "timestep 0.001\ninclude more.in\n" + run, {2}).only().window_ps ==
        Approx(2));
  const auto performance = [](const char* speed) {
    return fmt::format("Performance: {} ns/day, 1.000 hours/ns, 100.000 timesteps/s\n", speed);
  };
  CHECK_THAT(import_trace(included + performance("8.640")).warnings, !Contains("taken to be"));
  CHECK_THROWS_WITH(import_trace(included + performance("34.560")), Contains("timestep of 4 fs"));
}

TEST_CASE("A log that starts after its units is reduced if the user or its performance says so") {
  const std::string log = fixture("reduced.log").substr(fixture("reduced.log").find("velocity"));
  CHECK(import_trace(log, {10, "", "", 120}).only().initial_temperature_K == 120);
  CHECK_THROWS_WITH(import_trace(log, {10}), Contains("--epsilon-K"));
  CHECK_THROWS_WITH(import_trace(fixture("second-half.log"), {0.5, "", "", 120}),
                    Contains("not in reduced units"));
}

TEST_CASE("A gentle thermostat shows against the command that follows it") {
  std::string log = log_head + "Step Temp TotEng KinEng\n";
  for (int i = 0; i <= 100; ++i) {
    log += fmt::format("{} 1000 {} 20\n", 20 * i, -80 + 0.5 * std::sin(0.0628319 * i));
  }
  log +=
      log_end + "Step Temp TotEng KinEng\n0 1000 -80 20\n" + rows("{0} {2} -80 {4}\n", 1) + log_end;
  const Imported imported = import_trace(log);
  check_melt(imported.only());
  CHECK_THAT(imported.warnings, Contains("was left out"));
}

const std::string memory = "Per MPI rank memory allocation (min/avg/max) = 3 | 3 | 3 Mbytes\n";

TEST_CASE("A column's name does not decide whether its rows are read") {
  const std::string header =
      GENERATE(memory + "Step Temp f_nvt:ecouple\n", "Step Temp c_r:max(vy)\n"s,
               memory + "Step Temp #atoms\n", memory + "Step Temp x=0\n");
  INFO(header);
  const std::string second = header + rows("{0} {2} 7\n", 20) + log_end;
  check_melt(
      import_trace(log_head + "Step Temp\n" + rows("{0} {2}\n", 0, 20) + log_end + second).only());
  check_melt(import_trace(log_head + header + rows("{0} {2} 7\n") + log_end).only());
}

TEST_CASE("Rows that fit no header are refused, or left out with a warning") {
  const std::string first = log_head + "Step Temp\n" + rows("{0} {2}\n") + log_end;
  CHECK_THROWS_WITH(import_trace(first + memory + "Step Temp My energy\n2000 850 7\n" + log_end),
                    Contains("line 109: the header has 4 names") && Contains("has 3 values"));
  const std::string lost =
      GENERATE("N Heat\n2000 850\n2020 850\n", "Step Temp\n2000 850\n2020 8WARNING: x\n",
               "Step Temp\n2000 850\n2020\n");
  CHECK_THAT(import_trace(first + lost + log_end).warnings, Contains("not aligned with a thermo"));
  CHECK_THAT(import_trace(fixture("prepared.log")).warnings, !Contains("not aligned"));
}

const std::string renaming =
    "thermo_style custom step temp etotal press\n"
    "thermo_modify colname 1 N colname temp Heat colname etotal Energy colname -1 P(GPa)\n";
const std::string renamed_run =
    memory + "N Heat Energy P(GPa)\n" + rows("{0} {2} -81.5 3e4\n") + log_end;

TEST_CASE("Renamed columns hold what thermo_style says") {
  const auto [run, column] = GENERATE(table<std::string, std::string>({
      {renamed_run, ""},
      {renamed_run, "Heat"},
      {memory + "N Heat Energy P(GPa)\n0 2000 -81.5 3e4\n" + log_end + "run 2000 pre no\n" +
           renamed_run.substr(memory.size()),
       ""},
      {"keywords: ['N', 'Heat', 'Energy', 'P(GPa)', ]\ndata:\n" +
           rows("  - [{0}, {2}, -81.5, 3e4, ]\n") + "...\n",
       ""},
      {rows("------ Step {0} ----- CPU = 0 (sec) ------\nN = {0} Heat = {2} Energy = -81.5\n"
            "P(GPa) = 3e4\n") +
           log_end,
       ""},
  }));
  const Imported imported = import_trace(log_head + renaming + run, {.column = column});
  check_melt(imported.only());
  CHECK(imported.only().energy_eV == -81.5);
  CHECK(imported.only().solid_pressure_GPa == Approx(3));
  CHECK(imported.warnings.empty());
}

TEST_CASE("Renamed columns are not guessed where commands may be hidden") {
  CHECK_THROWS_WITH(import_trace(log_head + renaming + "include more.in\n" + renamed_run),
                    Contains("Which column is the temperature?"));
  const Imported imported =
      import_trace(log_head + "Step Temp Energy Press\n" + rows("{0} {2} -81.5 3e4\n") + log_end);
  CHECK(std::isnan(imported.only().energy_eV));
  CHECK_THAT(imported.warnings, Contains("no total energy") && Contains("unit: \"Energy\"\n"));
}

TEST_CASE("A timestep that varies needs a Time column, and no value is asked for") {
  const std::string head = log_head + "fix 2 all dt/reset 1 0.0002 0.004 0.09\n";
  const std::string hiding = GENERATE("", "echo none\n");
  const traces::Options options = {GENERATE(missing, 2.43)};
  CHECK_THROWS_WITH(import_trace(head + hiding + "Step Temp\n" + rows("{0} {2}\n"), options),
                    Contains("fix dt/reset") && Contains("Time column") && !Contains("--timestep"));
  const std::string timed = head + "run 2000\nTime Temp\n" + rows("{1} {2}\n") + log_end;
  check_melt(import_trace(timed, options).only());
  CHECK_THROWS_WITH(import_trace(timed + "unfix 2\nrun 20\nStep Temp\n2000 850\n2020 850\n"),
                    Contains("does not show the timestep"));
}

TEST_CASE("A stated timestep that the performance contradicts is not used") {
  CHECK_THROWS_WITH(
      import_trace("LAMMPS (2 Aug 2023)\nUnit style : metal\nTime step : 0.002\nStep Temp\n" +
                   rows("{0} {2}\n") + log_end +
                   "Performance: 190.752 ns/day, 0.126 hours/ns, 906.972 timesteps/s\n"),
      Contains("2.43 fs, and not 2 fs") && Contains("Time column") && !Contains("--timestep"));
}

TEST_CASE("A speed is no temperature") {
  check_melt(
      import_trace(log_head + "Step T/CPU Temp S/CPU\n" + rows("{0} 7 {2} 9\n") + log_end).only());
}

TEST_CASE("A timestep that changes between parts keeps the time axis") {
  const std::string first = log_head + "Step Temp\n" + rows("{0} {2}\n", 0, 60) + log_end;
  check_melt(
      import_trace(first + "timestep 0.002\nStep Temp\n" + rows("{0} {2}\n", 60) + log_end).only(),
      2.8);
}

TEST_CASE("A log that is cut anywhere gives its complete rows, with a warning") {
  const std::string log = fixture(GENERATE("metal.log", "multi.log"));
  const std::size_t end = log.rfind("Loop time");
  for (std::size_t cut = 0; cut < 100; ++cut) {
    const Imported imported = import_trace(log.substr(0, end - cut));
    INFO(cut);
    CHECK_THAT(imported.warnings, Contains("cut short"));
    CHECK(imported.only().window_ps >= 0.56);
    CHECK(imported.only().solid_temperature_K == Approx(7297).margin(80));
    CHECK(imported.only().solid_pressure_GPa == Approx(70.6).margin(0.4));
  }
}

TEST_CASE("A log that diverged or has no temperature is refused with its line") {
  CHECK_THROWS_WITH(import_trace(log_head + "Step Temp\n0 5\n20 -nan\n"),
                    Contains("trace: line 6") && Contains("diverge"));
  CHECK_THROWS_WITH(import_trace(log_head + "Step PotEng\n" + rows("{0} {2}\n")),
                    Contains("line 4: there is no temperature") && Contains("\"PotEng\""));
  CHECK_THROWS_WITH(import_trace(fixture("metal.log"), {missing, "2"}),
                    Contains("\"Time\", is not a temperature"));
}

TEST_CASE("A small rescale that only the screen's rows show starts a new run") {
  const bool with_energy = GENERATE(true, false);
  const std::string header = with_energy ? "Step Temp TotEng\n" : "Step Temp Volume\n";
  std::string screen = "LAMMPS (2 Aug 2023)\nUnit style : metal\nTime step : 0.001\n" + header +
                       rows("{0} 950 100\n") + log_end + header + "2000 1002 103\n";
  for (int i = 1; i <= 100; ++i) {
    screen += fmt::format("{} {} 103\n", 2000 + 20 * i, (i <= 50 ? 1000 : 850) + std::sin(2.4 * i));
  }
  const Imported imported = import_trace(screen + log_end);
  REQUIRE(imported.runs.size() == 2);
  CHECK(imported.runs[1].initial_temperature_K == 1002);
  check_melt(imported.runs[1]);
}

}  // namespace
}  // namespace zmelt::test
