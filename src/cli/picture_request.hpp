#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "figures/view.hpp"

namespace furca::cli {

/// What the commands that draw are asked for.
struct PictureRequest {
  figures::View view;
  std::optional<std::filesystem::path> file;
  std::optional<std::filesystem::path> trajectory;
  std::vector<std::string> labels;  ///< of the points whose profiles are drawn
  std::optional<int> trajectories;
  std::size_t starts = 100;  ///< of basins, along each axis
  std::optional<double> time;
  std::optional<double> step;
};

}  // namespace furca::cli
