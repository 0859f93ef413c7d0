#pragma once

#include <span>
#include <string_view>

#include "cli/request.hpp"

namespace furca::cli {

struct Option {
  const char* name = "";
  const char* value = nullptr;  ///< how the help names its value; null for a switch
  const char* help = "";
  /// Called for each use, in the order of the command line.
  void (*apply)(Request& request, std::string_view value) = nullptr;
};

/// What `--out FOLDER` does.
void set_folder(Request& request, std::string_view text);

void set_threads(Request& request, std::string_view text);
inline constexpr Option threads_option{
    "threads", "N", "default: all cores; results are the same for every N", set_threads};

/// Options that commands share, under their heading in the help.
struct OptionGroup {
  const char* heading = "";
  std::span<const Option> options;
};

extern const OptionGroup model_options;
extern const OptionGroup value_options;        ///< those that change a trajectory
extern const OptionGroup state_space_options;  ///< also those of the domain
extern const OptionGroup method_options;
extern const OptionGroup result_options;

}  // namespace furca::cli
