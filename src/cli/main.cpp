#include <algorithm>
#include <csignal>
#include <exception>
#include <new>
#include <string>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/arguments.hpp"
#include "cli/command.hpp"
#include "cli/completion.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/manual.hpp"
#include "cli/vector_build.hpp"
#include "expr/spelling.hpp"
#include "furca/errors.hpp"

namespace furca::cli {
namespace {

enum ExitStatus { success = 0, failure = 1, bad_input = 2 };

ExitStatus dispatch(std::vector<std::string> words) {
  const std::vector commands{run_command(),      check_command(),   simulate_command(),
                             portrait_command(), basins_command(),  response_command(),
                             plot_command(),     convert_command(), sweep_command(),
                             merge_command(),    copy_command()};
  if (words.size() == 2 && words[0] == "--arguments") words = words_in(words[1]);
  if (words.empty()) {
    print_message(general_help(commands));
    return bad_input;
  }
  const std::string name = words.front();
  words.erase(words.begin());
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (name == "--help" || name == "-h" || name == "help") {
    print_result(general_help(commands));
  } else if (name == "--version") {
    print_result("furca " FURCA_VERSION "\n");
  } else if (name == "--manual") {
    print_result(manual(commands));
  } else if (name == "--completion") {
    print_result(completion(commands));
  } else if (command == commands.end()) {
    throw InputError("unknown command " + expr::quote(name) +
                     "; try `furca run MODEL` or `furca --help`");
  } else if (const Request request = parse_arguments(*command, words); request.help) {
    print_result(command_help(*command));
  } else {
    command->execute(request);
  }
  return success;
}

/// Adds no prefix, so that editors find the `file:line:column` that starts a model's message.
ExitStatus fail(ExitStatus status, std::string_view message) {
  print_message(message);
  print_message("\n");
  return status;
}

}  // namespace
}  // namespace furca::cli

int main(int argc, char** argv) {
  furca::cli::switch_to_vector_build(argv);
#ifdef __GLIBC__
  // Trajectories grow and are dropped by turns, and fresh pages cost more than integrating them.
  constexpr int kept_bytes = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kept_bytes);
  mallopt(M_TRIM_THRESHOLD, 4 * kept_bytes);
#endif
  namespace cli = furca::cli;
  // A limit on file sizes should fail a write, as a full disk does, and not kill the program.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return cli::dispatch({argv + 1, argv + argc});
  } catch (const furca::InputError& error) {
    return cli::fail(cli::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return cli::fail(cli::failure, "out of memory");
  } catch (const std::exception& error) {
    return cli::fail(cli::failure, error.what());
  }
}
