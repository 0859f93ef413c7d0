#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace furca::cli {

std::string general_help(std::span<const Command> commands);
std::string command_help(const Command& command);

}  // namespace furca::cli
