#pragma once

#include "sweep/folder.hpp"
#include "sweep/record.hpp"

namespace furca::sweep {

/// Whether every share has all its sets.
bool is_finished(const Folder& folder);

/// Writes the result from the journals, in the order of the sets. Throws Error, which names the
/// shares that are missing or unfinished, and then writes nothing.
Tally merge(const Folder& folder);

}  // namespace furca::sweep
