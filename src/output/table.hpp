#pragma once

#include <string>

#include "furca/diagram.hpp"

namespace furca::output {

/// The special points for people to read, with no more digits than their errors support, under a
/// title and above the notes on them.
std::string table(const Diagram& diagram);

}  // namespace furca::output
