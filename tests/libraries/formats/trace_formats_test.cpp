#include <algorithm>

#include "support/traces.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

TEST_CASE("A table is read in its ordinary spellings") {
  std::string semicolons = "Argón;\n;\nTime (ps);Temperature (K)\n" + rows("{1:.2f};{2:.3f}\r\n");
  std::ranges::replace(semicolons, '.', ',');
  const auto [contents, options] = GENERATE_COPY(table<std::string, traces::Options>({
      {semicolons, {}},
      {"time_fs,TEMP\n" + rows("{0},{2}\n"), {}},
      {"T (K)\tt (fs)\n" + rows("{2}\t{0}\n"), {}},
      {"t,T\n" + rows("{1},{2}\n"), {missing, "", "ps"}},
      {"# step v_a v_b\n" + rows("{0} 1 {2}\n"), {1, "v_b"}},
      {rows("{0}  {2}  5\n"), {1, "2"}},
      {rows("{1} {2}\n"), {missing, "2", "ps"}},
      {rows("{2}\n", 1), {20}},
      {"step,temp\n" + rows("{0},{2}\n", 0, 70) + "step,temp\n" + rows("{0},{2}\n", 40), {1}},
      {"step,temp\n" + rows("{0},{2}\n", 0, 99) + rows("{0},{2}", 100), {1}},
      {"step,temp\n" + rows("{0},{2}\n") + "2020,85", {1}},
      {"step,temp\n" + rows("{0},{2}\n") + "20", {1}},
      {"#  Step Nr.   Time[fs]   Wall clock[s]   Temp[K]\n" + rows("{0} {0} 3 {2}\n"), {}},
      {"#! FIELDS time d1 temp\n#! SET min_d1 0\n" + rows(" {1} 3 {2}\n"), {missing, "", "ps"}},
      {"# column 1 --> time{femtosecond} : so far\n# cols. 2-3 --> box : lengths\n"
       "# column 4 --> temperature{kelvin} : of the nuclei\n" +
           rows("{0} 5 5 {2}\n"),
       {}},
      {"Time[ps] Etot/N[eV] T[K] ------ stress [GPa] ------\n" + rows("{1} -3.1 {2} 1 1 1 0 0 0\n"),
       {}},
      {"Time （fs） Temperature ［K］\n" + rows("{0} {2}\n"), {}},
      {"Time（fs）,Temperature（K）\nfs,K\n" + rows("{0},{2}\n"), {}},
      {"t/fs T/k\nfs K\n" + rows("{0} {2}\n"), {}},
      {"   time_ps  T\n" + rows("{3} {1} {2}\n"), {}},
      {"time_ps,T,v_pe,v_ke\n" + rows("{1},{2},-3,{4}\n"), {}},
      {"| Time (ps) | T (K) |\n|---|---|\n" + rows("| {1} | {2} |\n"), {}},
  }));
  INFO(contents.substr(0, 80));
  check_melt(import_trace(contents, options).only());
}

TEST_CASE("What a trace leaves open is asked for, and never guessed") {
  const auto [contents, options,
              cause] = GENERATE(table<std::string, traces::Options, std::string>({
      {rows("{0} {2} 5\n"), {1}, "--column"},
      {rows("{0} {2} 5\n"), {1, "4"}, "no column \"4\""},
      {rows("{0} {2}\n"), {missing, "2"}, "--timestep-fs"},
      {rows("{1} {2}\n"), {1, "2"}, "--time-unit"},
      {"time,temp\n" + rows("{1},{2}\n"), {1}, "--time-unit"},
      {"time_ps,T (°C)\n" + rows("{1},{2}\n"), {}, "not a temperature in K"},
      {"time_ps,T,temp\n" + rows("{1},{2},1\n"), {}, "may be the temperature"},
      {"time_ps,T\n" + rows("{1},{2}\n") + "3,nan\n", {}, "line 103"},
      {"time_ps,T\n0,300\n1,200\n", {}, "too short"},
      {"# step temp pe\n" + rows("{0} {2} 1\n") + "# step pe temp\n", {1}, "other columns"},
      {"# time_ps T\n" + rows("{1} {2}\n") + "# time_fs T\n", {}, "other columns"},
      {"time_ps,T\n" + rows("{1},{2}\n") + "# time_fs,T\n", {}, "other columns"},
      {"T,waiting_time_ps\n300,1\n", {}, "zmelt fit"},
      {"@ s0 legend \"Potential\"\n" + rows("{1} {2}\n"), {}, "\"Potential\""},
      {"@TYPE xy\n@ yaxis label \"(bar)\"\n" + rows("{1} {2}\n"), {}, "not a temperature"},
      {"time_ps,T\n" + rows("{1},\n"), {}, "\"T\", is empty"},
      {rows("{3}.0 {2}\n"), {missing, "2"}, "if it is a time, give fs, ps or ns as --time-unit"},
      {"# time T\n# ps K\n" + rows("{1} {2}\n") + "# time T\n# fs K\n",
       {},
       "other columns or units"},
      {"time,T\nps,°C\n" + rows("{1},{2}\n"), {}, "not a temperature in K"},
      {" DBCSR| Driver  BLAS\n CP2K| version string:  2023.1\n MD| Temperature [K]  59.5  65.0\n",
       {},
       "2: this is CP2K's main output; give the run's .ener file"},
      {"   :-) GROMACS - gmx mdrun, 2023 (-:\n   Step   Time\n   0   0.0\n", {}, "gmx energy"},
      {"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\n", {}, "give the run's log"},
      {"", {}, "no table"},
  }));
  INFO(contents.substr(0, 80));
  CHECK_THROWS_WITH(import_trace(contents, options),
                    Catch::StartsWith("trace: line ") && Contains(cause));
}

TEST_CASE("The pressure in ASE's log is minus the mean of the normal stresses") {
  const std::string gap = GENERATE(" ", "      ");
  const Imported imported =
      import_trace("Time[ps] Etot[eV] T[K]" + gap + "--------- stress [GPa] ----------\n" +
                   rows("{1} -81.5 {2} -1 -2 -6 10 20 30\n"));
  CHECK(imported.only().solid_pressure_GPa == Approx(3));
  CHECK(imported.only().liquid_pressure_GPa == Approx(3));
  CHECK(imported.warnings.empty());
}

TEST_CASE("Where an energy or a pressure is lacking, the columns that were not read are named") {
  const auto [names, warning] = GENERATE(table<std::string, std::string>({
      {"etotal_eV,pressure", "no .* was found.*: \"pressure\"\n"},
      {"etotal_eV,stress (GPa)", "no .* was found.*: \"stress \\(GPa\\)\"\n"},
      {"Etot/N[eV],P_GPa", "no .* was found.*: \"Etot/N\\[eV\\]\"\n"},
      {"etotal_eV,P_GPa", ""},
  }));
  CHECK_THAT(import_trace("time_ps,T," + names + "\n" + rows("{1},{2},-81.5,3\n")).warnings,
             Catch::Matches(warning));
}

TEST_CASE("An option is used, or a warning says why it is not") {
  const std::string timed = "step,time_ps,T (K)\n" + rows("{0},{1},{2}\n");
  const auto [contents, options, warning] =
      GENERATE_COPY(table<std::string, traces::Options, std::string>({
          {timed, {2}, "own timestep of 1 fs is used, and not 2 fs"},
          {timed, {missing, "", "fs"}, "time unit that was given is not used"},
          {timed, {missing, "", "", 120}, "epsilon that was given is not used"},
          {"time_ps,T\n" + rows("{1},{2}\n"),
           {missing, "", "", 120},
           "epsilon that was given is not used"},
          {"time_ps,T\n" + rows("{1},{2}\n"), {2}, "timestep that was given is not used"},
          {rows("{3:5} T={2:7.2f} E= -125 F= -130\n", 1),
           {20, "3"},
           "column that was given is not used"},
          {rows("{0}.0 {2}\n"), {1, "2"}, "has decimals, but was read as steps"},
      }));
  const Imported imported = import_trace(contents, options);
  check_melt(imported.only());
  CHECK_THAT(imported.warnings, Contains(warning));
  CHECK_THAT(import_trace(timed, {1, "", "ps"}).warnings, !Contains("used"));
  CHECK(import_trace("# step c_temp\n" + rows("{0} {2}\n"), {1, "", "", 2, "lj"})
            .only()
            .initial_temperature_K == 4000);
}

TEST_CASE("VASP's steps go on at their last stride once their numbers overflow") {
  std::string oszicar;
  for (int i = 1; i <= 100; ++i) {
    oszicar +=
        (i < 20 ? std::to_string(5000 * i) : "*****") + rows(" T={2:7.2f} E= -125 F= -130\n", i, i);
  }
  check_melt(import_trace(oszicar, {0.004}).only());
}

TEST_CASE("An OUTCAR gives its timestep, its pressure and its thermostat") {
  const std::string head =
      " vasp.5.4.4 complex\n   POTIM  =20.0000    time-step for ionic-motion\n";
  const std::string step =
      "  total pressure  =     25.00 kB\n  kinetic energy EKIN   = {4}\n"
      "  kin. lattice  EKIN_LAT= 0.000000  (temperature {2:.2f} K)\n  nose kinetic   EPS    = ";
  const std::string end = "\n  total energy   ETOTAL = -125.000000 eV\n";
  const std::string numbered =
      "------- Iteration {3:4}(   1)  ------\n total energy-change (2. order) : 1\n";
  const Imported imported = import_trace(head + rows(numbered + step + "0.1" + end, 1) + head +
                                         rows(numbered + step + "0.0" + end, 1));
  check_melt(imported.only());
  CHECK(imported.only().energy_eV == -125);
  CHECK(imported.only().liquid_pressure_GPa == 2.5);
  CHECK_THAT(imported.warnings, Contains("was left out"));

  const std::string sparse = " vasp.6.4.3\n   ML_OUTBLOCK = 20\n   POTIM = 1\n";
  check_melt(import_trace(sparse + rows("------- Ionic step {0:8}  -----\n" + step + "0" + end, 1))
                 .only());
  CHECK_THROWS_WITH(import_trace(sparse + rows(step + "0" + end, 1)), Contains("ML_OUTBLOCK"));
}

TEST_CASE("GROMACS's units are converted") {
  const Run run = import_trace(
                      "# gmx energy\n@ xaxis label \"Time (fs)\"\n@ s0 legend \"Total Energy\"\n"
                      "@ s1 legend \"Temperature\"\n@ s2 legend \"Pressure\"\n" +
                      rows("{0} 96485.33 {2} 20000\n"))
                      .only();
  check_melt(run);
  CHECK(run.energy_eV == Approx(1000));
  CHECK(run.liquid_pressure_GPa == Approx(2));
  check_melt(import_trace("@TYPE xy\n" + rows("{1} {2}\n")).only());
}

TEST_CASE("OSZICARs that were joined are one run") {
  const std::string layout = "DAV: 1 -.417021-112\n{3:5} T={2:7.2f} E= -.125E+03 F= -.13E+03 SK= ";
  std::string second;
  for (int i = 1; i <= 30; ++i) {
    second += fmt::format("{:5} T=  850. E= -.125E+03 F= -.13E+03 SK= 0.0E+00\n", i);
  }
  const Imported imported = import_trace(rows(layout + "0.00E+00\n", 1, 70) + second, {20});
  check_melt(imported.only());
  CHECK(imported.only().energy_eV == -125);
  CHECK(std::isnan(imported.only().initial_temperature_K));
  CHECK_THAT(imported.warnings, Contains("from 1 again"));
  CHECK_THROWS_WITH(import_trace(" 1 T= 300. E= 1 F= 1\n 2 T= ****** E= 1 F= 1\n", {1}),
                    Contains("line 2: the temperature overflows from step 2"));
}

TEST_CASE("GPUMD's thermo.out is read with its header and without") {
  const std::string body = rows("{2:.10e} {4:.10e} {5} 1 2 6 0 0 0 9 9 9\n", 1);
  const Run run = import_trace("# dump_thermo 20\n# dt_output 2.0e+01 fs\n" + body).only();
  check_melt(run);
  CHECK(run.solid_pressure_GPa == 3);
  CHECK(run.energy_eV == Approx(-81.5).margin(0.01));
  check_melt(import_trace("# col 1: T K\n# col 2: K eV\n" + body, {20}).only());
  CHECK_THAT(import_trace(body + body, {20}).warnings, Contains("--run-length-ps"));
  const Imported two = import_trace(body + body, {.timestep_fs = 20, .run_length_ps = 2});
  REQUIRE(two.runs.size() == 2);
  check_melt(two.runs[0]);
  check_melt(two.runs[1]);
  CHECK_THROWS_WITH(import_trace(body), Contains("time between rows"));
}

TEST_CASE("A trace that starts late counts from its first row, and says so") {
  const Imported imported = import_trace("step,T\n" + rows("{0},{2}\n", 10), {1});
  CHECK(imported.only().waiting_time_ps == Approx(0.81));
  CHECK(std::isnan(imported.only().initial_temperature_K));
  CHECK_THAT(imported.warnings, Contains("not at time 0"));
}

TEST_CASE("A very long history keeps its first sample, its levels and its step") {
  traces::History history;
  const std::size_t count = 2 * traces::History::most_samples + 100;
  for (std::size_t i = 0; i < count; ++i) {
    history.add(static_cast<double>(i), i == 0 ? 2000 : i < 700001 ? 1000 : 850, 1);
  }
  history.close(0);
  CHECK(history.time_ps.size() <= traces::History::most_samples);
  CHECK(history.temperature_K[0] == 2000);
  const Detection found =
      create<Detector>(R"("step")")
          ->detect({history.time_ps, history.temperature_K, {}, {}, {}, history.end_ps});
  CHECK(found.waiting_time_ps == Approx(700000.5).margin(4));
  CHECK(found.liquid_temperature_K == Approx(850));
}

TEST_CASE("A jump in a table's energy starts a run at a repeated step, and else draws a warning") {
  const std::string first = "step,T,etot_eV\n" + rows("{0},{2},50\n");
  CHECK(import_trace(first + rows("{0},900,53\n", 100, 200), {1}).runs.size() == 2);
  CHECK_THAT(import_trace(first + rows("{0},900,53\n", 101, 200), {1}).warnings,
             Contains("total energy jumps"));
  CHECK_THAT(import_trace(first + rows("{0},900,50\n", 100, 200), {1}).warnings,
             Contains("a time repeats"));
}

TEST_CASE("What GPUMD appends is a new run if the energy jumps, and else goes on with a warning") {
  const std::string header = "# dump_thermo 20\n# dt_output 2.0e+01 fs\n";
  const std::string layout = "{2:.10e} 20 -100 1 2 6 0 0 0 9 9 9\n";
  const Imported two =
      import_trace(header + rows("950 19 -102 1 2 6 0 0 0 9 9 9\n", 1) + header + rows(layout, 1));
  REQUIRE(two.runs.size() == 2);
  check_melt(two.runs[1]);
  const Imported one = import_trace(header + rows(layout, 1, 30) + header + rows(layout, 31));
  check_melt(one.only());
  CHECK_THAT(one.warnings, Contains("one continued run"));
}

TEST_CASE("An OSZICAR's job with a thermostat or another energy is no part of the waiting time") {
  const std::string free = rows("{3:5} T={2:7.2f} E= -125 F= -130 SK= 0.00E+00\n", 1);
  const std::string held = "    1 T= 999. E= -125 F= -130 SK= 0.00E+00\n" +
                           rows("{3:5} T= 999. E= -125 F= -130 SK= 0.3E-01\n", 2);
  const Imported imported = import_trace(held + free + held, {20});
  check_melt(imported.only());
  CHECK_THAT(imported.warnings, Contains("(SK is not 0) was left out") && !Contains("continued"));
  const Imported alone = import_trace(held + held, {20});
  CHECK(alone.only().window_ps == Approx(4));
  CHECK_THAT(alone.warnings, Contains("needs constant energy"));
  const Imported two = import_trace(rows("{3:5} T= 900. E= -127 F= -130\n", 1) + free, {20});
  REQUIRE(two.runs.size() == 2);
  check_melt(two.runs[1]);
}

}  // namespace
}  // namespace zmelt::test
