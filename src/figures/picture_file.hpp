#pragma once

#include <filesystem>
#include <string_view>

#include "figures/figure.hpp"

namespace furca::figures {

/// Whether the name ends in .svg, .pdf, .png or .json, and is not that of a result.
bool is_picture_name(const std::filesystem::path& path);

/// Writes `figure` in the format that the name's ending asks for, in place of any file there. PDF
/// and PNG need rsvg-convert on the PATH. Throws Error if it is missing, or the writing fails.
void write_picture(const std::filesystem::path& path, const Figure& figure);
void write_picture(const std::filesystem::path& path, const Sheet& sheet);

/// Writes `content` in place of any file at `path`, which stays whole if that fails. Throws Error.
void replace_file(const std::filesystem::path& path, std::string_view content);

}  // namespace furca::figures
