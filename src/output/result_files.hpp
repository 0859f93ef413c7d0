#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "furca/diagram.hpp"
#include "furca/options.hpp"
#include "model/definition.hpp"
#include "output/file.hpp"

namespace furca::output {

enum class Plots { drawn, left_out };

/// The configured model, under a comment with the options that a model file cannot hold.
std::string model_file(const model::Definition& configured, const Options& options);

/// Everything that goes into the result folder; result.json is last. The report shows the
/// model as `summary` gives it, or else as `model_text` does.
std::vector<File> result_files(const Diagram& diagram, std::string model_text, Plots plots,
                               std::string_view summary = {});

}  // namespace furca::output
