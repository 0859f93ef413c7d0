#include "figures/profile.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

#include "results/arrays.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

/// Of `u[3]`, `u3` or `u[0.25]`, given what follows `u`.
std::optional<double> subscript_in(std::string_view ending) {
  if (ending.starts_with('[') && ending.ends_with(']'))
    ending = ending.substr(1, ending.size() - 2);
  const std::size_t point = std::min(ending.find('.'), ending.size());
  std::string digits(ending);
  digits.erase(point, 1);
  int whole = 0;
  const char* const last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, whole);
  if (error != std::errc{} || end != last) return std::nullopt;
  return whole / std::pow(10, digits.size() - point);
}

Profile profile_of(const results::Array& array, const std::vector<std::string>& names) {
  Profile profile{.name = array.name, .coordinate = "index", .is_discrete = true};
  std::map<double, std::size_t> members;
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
    if (subscript != std::round(subscript)) {
      profile.coordinate = "place, as a share of the length";
      profile.is_discrete = false;
    }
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
