#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace furca::cli {

/// The man page, in roff.
std::string manual(std::span<const Command> commands);

}  // namespace furca::cli
