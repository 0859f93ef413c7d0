#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace furca::figures {

/// Quantities that are the values of one thing along an index or a coordinate.
struct Profile {
  std::string name;
  std::string title;       ///< what figures call it
  std::string coordinate;  ///< the title of the axis along which it lies
  /// If so, the places are whole numbers, and there is nothing between them.
  bool is_discrete = false;
  std::vector<double> places;        ///< ascending
  std::vector<std::size_t> members;  ///< for each place, an index into Values
};

/// What fits side by side on a page.
inline constexpr std::size_t most_profiles_shown = 3;

/// The arrays among `names`, each over its index. One with several indices is counted through.
std::vector<Profile> profiles_in(const std::vector<std::string>& names,
                                 const std::map<std::string, std::string>& display_names);

/// Null if there is none of that name.
const Profile* find_profile(std::span<const Profile> profiles, const std::string& name);

}  // namespace furca::figures
