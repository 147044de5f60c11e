#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <regex>
#include <sstream>

#include "runtime/pipeline/json.hpp"
#include "support/catch.hpp"
#include "support/support.hpp"

namespace zmelt::test {
namespace {

using Catch::Contains;

/// Markup of HTML, XML, gnuplot and shells. Interpreted, it would lose or change some characters.
const std::string marked_up = R"(<script>"a'`echo b`$(echo c)@d x_1^{2}\n\U+221E&#xZ;&lt;]]>%s#\)";

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += part.size()) {
    ++count;
  }
  return count;
}

std::string replaced(std::string text, const std::string& part, const std::string& by) {
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; at += by.size()) {
    text.replace(at, part.size(), by);
  }
  return text;
}

struct Reported {
  Reported(const std::string& stages, const std::vector<std::string>& environment = {}) {
    const std::string pipeline = R"({"format": 1, "seed": 4321, "stages": [)" + stages +
                                 R"({"name": "report", "plugin": "report"}]})";
    outcome = run_zmelt({"run", scratch.write(marked_up + ".json", pipeline), "--out",
                         scratch.path("out"), "--plugin-path", test_plugin_folder("gallery")},
                        environment);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    page = read_file(path("index.html"));
  }
  std::string path(const std::string& name) const { return scratch.path("out/report/" + name); }
  Value summary() const { return read_json(path("summary.json")); }

  Scratch scratch;
  Outcome outcome;
  std::string page;
};

const std::string two_laws = R"({"name": "one", "plugin": "gallery", "law": "first"},
    {"name": "two", "plugin": "gallery", "law": "second", "bend": 1.2},)";

/// Every figure, with the marked-up text as the pipeline's file name, its title and every label.
const Reported& gallery() {
  static const Reported reported(R"({"name": "all", "plugin": "gallery", "text": )" +
                                 runtime::to_json(marked_up, 0) + "}," + two_laws);
  return reported;
}

struct Visit {
  std::string dom;
  std::string console;
  /// Those that a page made; the browser's own have no initiator.
  std::size_t requests = 0;
};

Visit open_in_chromium(const std::string& file) {
  const Scratch profile;
  std::vector<std::string> command = {"chromium",
                                      "--headless",
                                      "--disable-gpu",
                                      "--disable-quic",
                                      "--no-first-run",
                                      "--disable-background-networking",
                                      "--disable-component-update",
                                      "--disable-sync",
                                      "--no-proxy-server",
                                      "--host-resolver-rules=MAP * ~NOTFOUND",
                                      "--enable-logging=stderr",
                                      "--window-size=500,900",
                                      "--dump-dom",
                                      "--user-data-dir=" + profile.path("profile"),
                                      "--log-net-log=" + profile.path("net.json"),
                                      "file://" + file};
  if (geteuid() == 0) {
    command.emplace_back("--no-sandbox");
  }
  const Outcome outcome = Process(command).wait();
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  Visit visit{outcome.out, ""};
  std::istringstream log(outcome.err);
  for (std::string line; std::getline(log, line);) {
    visit.console += line.find(":CONSOLE") != std::string::npos ? line + "\n" : "";
  }
  const std::string net = read_file(profile.path("net.json"));
  visit.requests =
      occurrences(net, R"("initiator":")") - occurrences(net, R"("initiator":"not an origin")");
  return visit;
}

TEST_CASE("Chromium shows the page with no message or request, and users' text as text",
          "[chromium]") {
  const Visit visit = open_in_chromium(gallery().path("index.html"));
  CHECK(visit.console.empty());
  CHECK(visit.requests == 0);
  CHECK(occurrences(visit.dom, "<script") == 0);
  const std::string text =
      replaced(replaced(replaced(marked_up, "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
  for (const std::string& element : {"<title>" + text + "</title>", "<h1>" + text + "</h1>",
                                     "<li>" + text + "</li>", text + ".json</td>"}) {
    CHECK(occurrences(visit.dom, element) == 1);
  }
  // Ten footers, then one figure's title, panel title, legend and x label. Its y label wraps.
  CHECK(occurrences(visit.dom, ">" + text + "</text>") == 14);
}

TEST_CASE("In Chromium no text of a figure is clipped, or covers other text or a plot",
          "[chromium]") {
  // The copy also asks for an image from a port that the test holds, to show that a request is
  // seen.
  const int port = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
  socklen_t size = sizeof address;
  REQUIRE(bind(port, reinterpret_cast<sockaddr*>(&address), size) == 0);
  REQUIRE(getsockname(port, reinterpret_cast<sockaddr*>(&address), &size) == 0);
  const Visit visit = open_in_chromium(gallery().scratch.write(
      "checked.html",
      replaced(gallery().page, "Content-Security-Policy", "none") +
          "<img src='http://127.0.0.1:" + std::to_string(ntohs(address.sin_port)) + "/'><script>" +
          read_file(source_path("tests/plugins/stages/report/check_layout.js")) + "</script>"));
  close(port);
  CHECK(visit.requests > 0);
  CHECK_THAT(visit.console, !Contains("FAULT"));
  CHECK(std::regex_search(visit.console, std::regex("CHECKED [0-9]{3}")));
}

TEST_CASE("Each script redraws its figure from the data beside it, without a complaint") {
  const Value summary = gallery().summary();
  CHECK(summary.at("warnings").list().empty());
  REQUIRE(summary.at("figures").list().size() == 10);
  for (const Value& name : summary.at("figures").list()) {
    INFO(name.text());
    const std::string file = gallery().path("figures/" + name.text() + ".svg");
    const std::string drawn = read_file(file);
    std::filesystem::remove(file);
    const Outcome outcome = Process({"env", "-C", gallery().path("figures"), "LC_ALL=C.UTF-8",
                                     "gnuplot", name.text() + ".gp"})
                                .wait();
    CHECK(outcome.err.empty());
    CHECK((read_file(file) == drawn));
  }
}

TEST_CASE("A series with no points leaves later ones in their places") {
  // The lone point (3, 0) follows the empty series, and belongs in the middle of its frame.
  const std::string script = read_file(gallery().path("figures/awkward.gp"));
  const std::string svg = read_file(gallery().path("figures/awkward.svg"));
  const std::string panel = script.substr(script.find("# Row 1, column 2"), 200);
  const auto margin = [&](const std::string& side) {
    return std::stod(panel.substr(panel.find('(', panel.find(side + "margin")) + 1));
  };
  const std::string dot =
      svg.substr(svg.find("translate(", svg.find("#gpPt6' transform")) + 10, 20);
  CHECK(std::stod(dot) == Approx((margin("l") + margin("r")) / 2).margin(0.5));
  CHECK(std::stod(dot.substr(dot.find(',') + 1)) ==
        Approx((margin("t") + margin("b")) / 2).margin(0.5));
}

TEST_CASE("A point whose interval lacks an end gets no error bar") {
  // Three panels have 12 points each, one with no low end. A bar is three strokes in their colour.
  const std::string svg = read_file(gallery().path("figures/laws.svg"));
  const std::string opening = "<path stroke='rgb(  0, 114, 178)'";
  std::size_t strokes = 0;
  for (std::size_t at = 0; (at = svg.find(opening, at + 1)) != std::string::npos;) {
    strokes += occurrences(svg.substr(at, svg.find('>', at) - at), "M");
  }
  CHECK(strokes == 3UL * 11 * 3);
}

TEST_CASE("The page runs from the conclusions to the provenance") {
  std::size_t at = 0;
  for (const char* part : {"<h2>Warnings (1)", "<svg", "<h3>two", "<h3>one", "melting temperature",
                           "5376 K", "5340 to 5412", "<details><summary>Tables", "<td>0.33333<",
                           "<details><summary>Provenance", "<td>4321<", "gallery.so"}) {
    INFO(part);
    at = gallery().page.find(part, at);
    REQUIRE(at != std::string::npos);
  }
}

TEST_CASE("Clouds are thinned in the page and whole in the data file") {
  CHECK(occurrences(read_file(gallery().path("figures/pairs.dat")), "\n") > 21UL * 3000);
  CHECK(gallery().page.size() < 1'200'000);
}

TEST_CASE("Figures of one name merge, and only differing series under one label are renamed") {
  const Reported reported(two_laws + R"({"name": "three", "plugin": "gallery", "law": "first"},
      {"name": "four", "plugin": "gallery", "law": "first", "bend": 2},)");
  const std::string data = read_file(reported.path("figures/laws.dat"));
  CHECK(occurrences(data, "# series: ") == 12);
  for (const std::string label : {"Runs", "first", "second", "first (four)"}) {
    CHECK(occurrences(data, "# series: " + label + "\n") == 3);
    CHECK(occurrences(reported.page, ">" + label + "</text>") == 1);
  }
  CHECK(occurrences(reported.page, "Bands hold 90%.") == 1);
}

TEST_CASE("Line breaks and control characters in a label become spaces") {
  const Reported reported(R"({"name": "one", "plugin": "gallery", "law": "a\nb\r\u0007c"},)");
  CHECK(occurrences(reported.page, ">a b  c</text>") == 1);
}

TEST_CASE("Without a gnuplot that works, the rest is written and the cause is given") {
  const Scratch bin;
  const auto [program, cause] = GENERATE(table<std::string, std::string>(
      {{"", "gnuplot is not on PATH"},
       {"#!/bin/sh\necho 'line 3: no svg terminal' >&2\nexit 1\n", "line 3: no svg terminal"},
       {"#!/bin/sh\n", "it gave no reason"}}));
  if (!program.empty()) {
    std::filesystem::permissions(bin.write("gnuplot", program), std::filesystem::perms::owner_all);
  }
  std::filesystem::create_directory(bin.path("tmp"));
  const Reported reported(two_laws, {"PATH=" + bin.path(""), "TMPDIR=" + bin.path("tmp")});
  CHECK_THAT(reported.outcome.err, Contains(cause));
  CHECK_THAT(reported.page, Contains(cause) && Contains("A law was drawn."));
  CHECK(reported.summary().at("figures_not_drawn") == Value(Value::List{"laws"}));
  CHECK_THAT(read_file(reported.path("figures/laws.gp")), Contains("laws.dat"));
  CHECK_THAT(read_file(reported.path("figures/laws.dat")), Contains("\n6250 "));
  CHECK(std::filesystem::is_empty(bin.path("tmp")));
}

TEST_CASE("A report of nothing still gives its provenance") {
  CHECK_THAT(Reported("").page, Contains("No earlier stage") && Contains("CPU target"));
}

}  // namespace
}  // namespace zmelt::test
