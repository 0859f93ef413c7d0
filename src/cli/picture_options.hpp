#pragma once

#include <string>
#include <string_view>

#include "cli/option_table.hpp"
#include "portrait/portrait.hpp"

namespace furca::cli {

/// What is on the axes, their limits, and the title.
extern const OptionGroup axis_options;
/// The same, and logarithmic axes.
extern const OptionGroup logarithmic_axis_options;

/// Takes the name of an SVG, PDF or PNG file, or of a JSON file for what is drawn.
void set_picture_file(Request& request, std::string_view text);

/// The title that the request gives; or else the model's name and what `--set` has changed.
std::string title_of(const Request& request, std::string name);

/// The axes of a picture of the state space. Throws InputError.
portrait::Choices choices_of(const PictureRequest& request, const model::Definition& definition);

}  // namespace furca::cli
