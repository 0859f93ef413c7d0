#pragma once

#include <string_view>
#include <vector>

#include "cli/option_table.hpp"
#include "cli/request.hpp"

namespace furca::cli {

struct Command {
  std::string_view name;
  std::string_view operand;  ///< how the help names Request::input
  std::string_view summary;
  std::string_view examples;
  std::vector<OptionGroup> groups;
  /// Throws InputError for a mistake of the user's, and Error for any other failure.
  void (*execute)(const Request& request) = nullptr;
  bool takes_several = false;  ///< operands
};

Command run_command();
Command sweep_command();
Command merge_command();
Command copy_command();
Command check_command();
Command convert_command();
Command simulate_command();
Command portrait_command();
Command basins_command();
Command response_command();
Command plot_command();

}  // namespace furca::cli
