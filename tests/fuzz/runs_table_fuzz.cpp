// Links: zmelt_runs_reader
#include "fuzz.hpp"
#include "runs/describe.hpp"
#include "runs/order.hpp"
#include "runs_reader/read_runs.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace zmelt;
  return fuzz::parse_lines(bytes, size, [size](text::LineReader& lines) {
    StageResult result;
    result.runs = runs::read_runs(lines, size % 2 == 0 ? 50 : missing).runs;
    for (const Run& run : result.runs) {
      const double duration_ps = run.melted ? run.waiting_time_ps : run.window_ps;
      fuzz::require(duration_ps > 0 && std::isfinite(duration_ps) &&
                    !(duration_ps > run.window_ps));
    }
    runs::sort_and_number(result.runs);
    runs::describe_runs(result);
    fuzz::require(!result.tables.front().csv().empty());
  });
}
