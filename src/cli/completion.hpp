#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace furca::cli {

/// A script for bash that completes commands, options and paths.
std::string completion(std::span<const Command> commands);

}  // namespace furca::cli
