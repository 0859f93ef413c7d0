#include "cli/arguments.hpp"

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>
#include <system_error>

#include "cli/stored_point.hpp"
#include "expr/spelling.hpp"
#include "furca/errors.hpp"
#include "results/file.hpp"

namespace furca::cli {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 80;

po::options_description description_of(const Command& command) {
  po::options_description all(help_width);
  for (const OptionGroup& group : command.groups) {
    po::options_description described(group.heading, help_width);
    for (const Option& option : group.options) {
      if (option.value == nullptr) {
        described.add_options()(option.name, option.help);
      } else {
        described.add_options()(option.name, po::value<std::string>()->value_name(option.value),
                                option.help);
      }
    }
    all.add(described);
  }
  return all;
}

[[noreturn]] void misuse(const Command& command, std::string cause) {
  throw InputError(cause.append("\nSee `furca ").append(command.name).append(" --help`."));
}

std::string unknown_option(const Command& command, const std::string& word) {
  std::vector<std::string> names;
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) names.push_back(std::string("--") + option.name);
  }
  const std::string name = word.substr(0, word.find('='));
  return "unknown option " + expr::quote(name) +
         expr::suggestion(name, std::vector<std::string_view>(names.begin(), names.end()));
}

std::vector<po::option> split(const Command& command, const std::vector<std::string>& words) {
  po::options_description description = description_of(command);
  description.add_options()("help,h", "");
  // An abbreviation that works today would break when an option is added.
  constexpr int style =
      po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(description).style(style).run().options;
  } catch (const po::unknown_option& error) {
    misuse(command, unknown_option(command, error.get_option_name()));
  } catch (const po::error& error) {
    misuse(command, error.what());
  }
}

void apply(const Command& command, const po::option& given, Request& request) {
  const std::string value = given.value.empty() ? "" : given.value.front();
  // Boost takes the next option for the value where that was forgotten.
  if (given.original_tokens.size() > 1 && value.starts_with("--")) {
    misuse(command, "--" + given.string_key + " needs a value");
  }
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      if (given.string_key != option.name) continue;
      try {
        option.apply(request, value);
      } catch (const InputError& error) {
        throw InputError("--" + given.string_key + ": " + error.what());
      }
    }
  }
}

}  // namespace

Request parse_arguments(const Command& command, const std::vector<std::string>& words) {
  Request request;
  std::vector<std::string> operands;
  for (const po::option& given : split(command, words)) {
    if (given.position_key >= 0) {
      operands.push_back(given.value.front());
    } else if (given.string_key == "help") {
      request.help = true;
      return request;
    } else {
      apply(command, given, request);
    }
  }
  const std::string operand(command.operand);
  if (operands.empty()) misuse(command, operand + " is missing");
  if (operands.size() > 1 && !command.takes_several) {
    misuse(command,
           "expected one " + operand + ", but " + expr::quote(operands[1]) + " is a second");
  }
  request.input = operands.front();
  request.further_inputs.assign(operands.begin() + 1, operands.end());
  take_stored_point(request);
  return request;
}

std::vector<std::string> words_in(const std::string& file) {
  try {
    std::istringstream text(results::read_file(file));
    std::vector<std::string> words;
    for (std::string word; std::getline(text, word, '\0');) words.push_back(word);
    return words;
  } catch (const std::system_error& error) {
    throw InputError("--arguments: cannot read " + file + ": " + error.code().message());
  }
}

std::string describe_options(const Command& command) {
  std::ostringstream text;
  text << description_of(command);
  return text.str();
}

}  // namespace furca::cli
