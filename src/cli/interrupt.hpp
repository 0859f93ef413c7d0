#pragma once

namespace furca::cli {

/// From now on, Ctrl-C and SIGTERM only set `interrupted`, so that what was found can be written.
/// Another one, a second or more later, ends the program at once.
void catch_interrupts();

bool interrupted();

}  // namespace furca::cli
