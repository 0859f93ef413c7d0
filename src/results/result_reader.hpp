#pragma once

// Reads a stored result back, as far as a picture needs it: no spectra, orbits or search record.
// Each function throws InputError for what is damaged or of a newer version.

#include <filesystem>
#include <string_view>

#include "furca/diagram.hpp"

namespace furca::results {

/// `path` is a result folder, or the result.json in one.
Diagram read_result(const std::filesystem::path& path);

/// From the text of result.json; the branches have no solutions yet. What a later release has
/// added to this version is left out, with a warning where it would have been drawn.
Diagram parse_index(std::string_view text);

/// The solutions of one of the diagram's branches, from the text of its CSV file.
std::vector<Solution> parse_branch(const Diagram& diagram, const Branch& branch,
                                   std::string_view text);

std::vector<Iterates> parse_iterates(const Diagram& diagram, std::string_view text);

/// The rows that `furca simulate` has printed for the full model of a slow-fast `diagram`, whose
/// parameters are among its columns. A quantity that is not there is NaN.
std::vector<Solution> read_trajectory(const std::filesystem::path& file, const Diagram& diagram);
std::vector<Solution> parse_trajectory(const Diagram& diagram, std::string_view text);

}  // namespace furca::results
