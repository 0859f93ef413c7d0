#pragma once

#include <filesystem>
#include <optional>

#include "output/view.hpp"

namespace furca::cli {

/// What `plot`, `portrait` and `simulate` are asked for.
struct PictureRequest {
  output::View view;
  std::optional<std::filesystem::path> file;
  std::optional<int> trajectories;
  std::optional<double> time;
  std::optional<double> step;
};

}  // namespace furca::cli
