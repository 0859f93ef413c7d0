#include "figures/profile.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <string_view>

#include "results/arrays.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

/// Of `u[3]` or `u3`, given what follows `u`.
std::optional<int> subscript_in(std::string_view ending) {
  if (ending.starts_with('[') && ending.ends_with(']'))
    ending = ending.substr(1, ending.size() - 2);
  int subscript = 0;
  const char* const last = ending.data() + ending.size();
  const auto [end, error] = std::from_chars(ending.data(), last, subscript);
  if (error != std::errc{} || end != last) return std::nullopt;
  return subscript;
}

Profile profile_of(const results::Array& array, const std::vector<std::string>& names) {
  Profile profile{.name = array.name, .coordinate = "index", .is_discrete = true};
  std::map<int, std::size_t> members;
  for (const std::size_t member : array.members) {
    if (const auto subscript =
            subscript_in(std::string_view(names[member]).substr(array.name.size())))
      members.emplace(*subscript, member);
  }
  if (members.size() < array.members.size()) {
    profile.coordinate = "element";
    members.clear();
    for (const std::size_t member : array.members)
      members.emplace(static_cast<int>(members.size()) + 1, member);
  }
  for (const auto& [subscript, member] : members) {
    profile.places.push_back(subscript);
    profile.members.push_back(member);
  }
  return profile;
}

}  // namespace

std::vector<Profile> profiles_in(const std::vector<std::string>& names,
                                 const std::map<std::string, std::string>& display_names) {
  std::vector<Profile> profiles;
  for (const results::Array& array : results::arrays_in(names)) {
    if (!array.is_indexed) continue;
    profiles.push_back(profile_of(array, names));
    profiles.back().title = results::display_name(display_names, array.name);
  }
  return profiles;
}

const Profile* find_profile(std::span<const Profile> profiles, const std::string& name) {
  const auto found = std::ranges::find(profiles, name, &Profile::name);
  return found == profiles.end() ? nullptr : &*found;
}

}  // namespace furca::figures
