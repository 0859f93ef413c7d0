#pragma once

// What a result folder holds. No name comes from the user's text.

#include <filesystem>
#include <string>
#include <string_view>

#include "furca/diagram.hpp"

namespace furca::results {

/// The file that describes the result and lists all its files, and how it identifies itself.
inline constexpr std::string_view index_file = "result.json";
inline constexpr std::string_view format_name = "furca-result";
inline constexpr int format_version = 1;

inline constexpr std::string_view iterates_file = "iterates.csv";

/// The user may name a result by its folder, or by the result.json in that.
inline std::filesystem::path folder_of(const std::filesystem::path& result) {
  return result.filename() == index_file ? result.parent_path() : result;
}

inline std::string branch_file(const Branch& branch) {
  return "branch-" + std::to_string(branch.id) + ".csv";
}

inline bool has_orbit(const SpecialPoint& point) {
  return !point.orbit.times.empty();
}

inline std::string orbit_file(const SpecialPoint& point) {
  return "orbit-" + point.label + ".csv";
}

}  // namespace furca::results
