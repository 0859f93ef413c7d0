#pragma once

#include <string>
#include <vector>

#include "furca/diagram.hpp"
#include "furca/options.hpp"
#include "model/definition.hpp"
#include "output/file.hpp"

namespace furca::output {

enum class Plots { drawn, left_out };

/// The configured model, under a comment with the options that a model file cannot hold.
std::string model_file(const model::Definition& configured, const Options& options);

/// Everything that goes into the result folder; result.json is last.
std::vector<File> result_files(const Diagram& diagram, std::string model_text, Plots plots);

}  // namespace furca::output
