#include "cli/help.hpp"

#include "cli/arguments.hpp"

namespace furca::cli {

std::string general_help(std::span<const Command> commands) {
  constexpr std::size_t name_width = 10;
  std::string text =
      "furca draws bifurcation diagrams of differential equations and maps.\n\n"
      "Usage: furca COMMAND MODEL [OPTION...]\n"
      "       furca COMMAND --help\n"
      "       furca --arguments FILE    (all the words, each ended by a zero byte)\n"
      "       furca --version | --manual | --completion\n\n"
      "Commands:\n";
  for (const Command& command : commands) {
    text.append("  ").append(command.name).append(name_width - command.name.size(), ' ');
    text.append(command.summary) += '\n';
  }
  text += "\nExamples:\n";
  for (const Command& command : commands) text += command.examples;
  return text +
         "\nExit status: 0, done; 1, nothing could be computed or written; 2, wrong usage\n"
         "or a bad model.\n";
}

std::string command_help(const Command& command) {
  std::string text = "furca ";
  text.append(command.name).append(": ").append(command.summary).append("\n\n");
  text.append("Usage: furca ").append(command.name).append(" ").append(command.operand);
  text.append(command.groups.empty() ? "\n" : " [OPTION...]\n").append(describe_options(command));
  return text.append("\nExamples:\n").append(command.examples);
}

}  // namespace furca::cli
