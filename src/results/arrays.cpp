#include "results/arrays.hpp"

#include <map>

#include "results/notes.hpp"

namespace furca::results {

std::vector<Array> arrays_in(const std::vector<std::string>& names) {
  const auto stem_of = [](const std::string& name) {
    const std::size_t open = name.find('[');
    return name.substr(
        0, open != std::string::npos ? open + 1 : name.find_last_not_of("0123456789") + 1);
  };
  std::map<std::string, std::size_t> counts;
  for (const std::string& name : names) {
    if (stem_of(name) != name) ++counts[stem_of(name)];
  }
  std::vector<Array> arrays;
  std::map<std::string, std::size_t> places;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string stem = stem_of(names[k]);
    if (stem == names[k] || counts[stem] <= (stem.ends_with('[') ? 1 : max_listed)) {
      arrays.push_back({names[k], {k}});
      continue;
    }
    const auto [place, is_new] = places.try_emplace(stem, arrays.size());
    if (is_new) arrays.push_back({stem.substr(0, stem.find('[')), {}, true});
    arrays[place->second].members.push_back(k);
  }
  return arrays;
}

}  // namespace furca::results
