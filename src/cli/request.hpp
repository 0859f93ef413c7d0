#pragma once

#include <filesystem>
#include <optional>
#include <set>

#include "cli/picture_request.hpp"
#include "cli/sweep_request.hpp"
#include "figures/result_pictures.hpp"
#include "furca/options.hpp"
#include "results/table.hpp"

namespace furca::cli {

/// What the words after the command ask for.
struct Request {
  std::filesystem::path input;
  std::vector<std::filesystem::path> further_inputs;
  std::optional<std::string> from;     ///< FOLDER:LABEL
  std::set<std::string> stored_names;  ///< of the values that it has given
  Options options;
  results::TableChoices table;
  SweepRequest sweep;
  std::optional<std::filesystem::path> folder;
  std::optional<std::filesystem::path> trace;
  figures::Plots plots = figures::Plots::drawn;
  PictureRequest picture;
  bool json = false;
  bool help = false;
};

}  // namespace furca::cli
