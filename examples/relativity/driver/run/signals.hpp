#pragma once

#include <string>

namespace hexaspire::driver {

/// From now on SIGTERM, SIGINT and SIGUSR1 only set `caught_signal`. A second SIGINT, a few
/// seconds later, ends the process. A closed pipe or a file-size limit no longer ends it.
void catch_signals();

/// Zero until a signal has come.
int caught_signal();

std::string signal_name(int number);

}  // namespace hexaspire::driver
