#include "results/regimes.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string_view>
#include <vector>

#include "results/text.hpp"

namespace furca::results {
namespace {

struct AttractorWords {
  AttractorKind kind;
  std::string_view one;
  std::string_view several;
};

constexpr std::array attractor_words{
    AttractorWords{AttractorKind::equilibrium, "a stable equilibrium", "stable equilibria"},
    AttractorWords{AttractorKind::cycle, "a stable cycle", "stable cycles"},
    AttractorWords{AttractorKind::torus, "a torus", "tori"},
    AttractorWords{AttractorKind::chaos, "chaos", "chaotic attractors"},
};

/// For two or more.
std::string numeral(int count) {
  constexpr std::array words{"two", "three", "four", "five", "six", "seven", "eight", "nine"};
  const auto index = static_cast<std::size_t>(count - 2);
  return index < words.size() ? words.at(index) : std::to_string(count);
}

/// Such as " with I = R = 0".
std::string words_for_zeros(const Attractor& attractor) {
  constexpr std::size_t most_named = 4;
  std::string out;
  for (std::size_t k = 0; k < std::min(attractor.zeros.size(), most_named); ++k)
    out += printable(attractor.zeros[k]) + " = ";
  if (attractor.zeros.size() > most_named) out += "... = ";
  return out.empty() ? out : " with " + out + '0';
}

}  // namespace

int count_of(AttractorKind kind, const Regime& regime) {
  return static_cast<int>(std::ranges::count(regime.attractors, kind, &Attractor::kind));
}

bool is_multistable(const Regime& regime) {
  int count = 0;
  for (const AttractorWords& words : attractor_words) count += count_of(words.kind, regime);
  return count > 1;
}

std::string plain_words(const Regime& regime) {
  std::vector<std::string> parts;
  for (const auto& [kind, one, several] : attractor_words) {
    std::map<std::string, int> counts;
    int sliding = 0;
    for (const Attractor& attractor : regime.attractors) {
      if (attractor.kind == kind)
        ++(attractor.slides ? sliding : counts[words_for_zeros(attractor)]);
    }
    for (const auto& [zeros, count] : counts) {
      parts.push_back((count == 1 ? std::string(one) : numeral(count).append(" ").append(several))
                          .append(zeros));
    }
    if (sliding > 0)
      parts.push_back(std::string(sliding == 1 ? "a circle of " : "sliding ").append(several));
  }
  if (count_of(AttractorKind::neutral, regime) > 0) {
    if (parts.empty()) return "nothing: the motion is neutral";
    parts.emplace_back("neutral motion");
  }
  if (parts.empty()) {
    return count_of(AttractorKind::escape, regime) > 0 ? "nothing: trajectories escape"
                                                       : "nothing was found";
  }
  std::string out = parts.front();
  for (std::size_t i = 1; i < parts.size(); ++i) {
    out.append(i + 1 == parts.size() ? " and " : ", ").append(parts[i]);
  }
  return out;
}

std::string plain_words(const Region& region) {
  return plain_words(Regime{.attractors = region.attractors});
}

const IrregularAttractor* most_irregular(const Diagram& diagram, const Regime& regime) {
  const IrregularAttractor* most = nullptr;
  for (const IrregularAttractor& found : diagram.irregular) {
    if (found.parameter < regime.from || found.parameter > regime.to) continue;
    if (count_of(found.kind, regime) == 0) continue;
    if (most == nullptr || found.exponent > most->exponent) most = &found;
  }
  return most;
}

}  // namespace furca::results
