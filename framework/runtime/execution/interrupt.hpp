// SIGINT and SIGTERM ask the work to stop; the work looks for that request and unwinds.
#pragma once

namespace zmelt::runtime {

void catch_stop_signals();
bool stop_requested();
/// Throws Interrupted if a stop was requested.
void throw_if_stop_requested();

}  // namespace zmelt::runtime
