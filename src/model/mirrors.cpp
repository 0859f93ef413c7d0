#include "model/mirrors.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "expr/rewrite.hpp"
#include "linalg/algebra.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/parameters.hpp"

namespace furca::model {
namespace {

// An equation of more variables is only tried with all their signs changed at once.
constexpr std::size_t most_tried_signs = 8;

/// Ascending variables, of which an even number change their sign.
using Parity = std::vector<Index>;

/// Parities in echelon form.
class Parities {
 public:
  void add(Parity parity) {
    parity = remainder(std::move(parity));
    if (!parity.empty()) rows_[parity.back()] = parity;
  }
  [[nodiscard]] bool fix(Index variable) const { return remainder({variable}).empty(); }

 private:
  [[nodiscard]] Parity remainder(Parity parity) const {
    while (!parity.empty() && rows_.contains(parity.back())) {
      Parity rest;
      std::ranges::set_symmetric_difference(parity, rows_.at(parity.back()),
                                            std::back_inserter(rest));
      parity = std::move(rest);
    }
    return parity;
  }

  std::map<Index, Parity> rows_;  // by their last variable
};

/// The masks over `groups` whose change of sign takes the rate of `own` along with that variable.
std::vector<unsigned> allowed_changes(const Definition& model, Index own,
                                      const std::vector<Parity>& groups,
                                      std::vector<std::vector<double>>& samples) {
  const auto flip = [&](std::vector<double>& symbols, unsigned mask) {
    for (std::size_t k = 0; k < groups.size(); ++k) {
      for (const Index j : groups[k]) symbols[j] *= (mask >> k) % 2 == 1 ? -1 : 1;
    }
  };
  const auto growth = [&](const std::vector<double>& symbols) {
    return expr::evaluate(model.graph, model.variables[own].rate, symbols) / symbols[own];
  };
  std::vector<unsigned> masks;
  for (unsigned mask = 1; mask < 1U << groups.size(); ++mask) masks.push_back(mask);
  for (std::vector<double>& symbols : samples) {
    const double plain = masks.empty() ? 0 : growth(symbols);
    std::erase_if(masks, [&](unsigned mask) {
      flip(symbols, mask);
      const double changed = growth(symbols);
      flip(symbols, mask);
      const bool has_no_value = !std::isfinite(plain) && !std::isfinite(changed);
      return !has_no_value && !(std::abs(changed - plain) <= std::sqrt(epsilon) * std::abs(plain));
    });
  }
  return masks;
}

/// Values of all symbols, with states of three sizes.
std::vector<std::vector<double>> general_samples(const Definition& model) {
  Pseudorandom random;
  std::vector<std::vector<double>> samples;
  for (const double size : {1.0, 0.05, 20.0}) {
    std::vector<double>& symbols = samples.emplace_back();
    for (const Variable& variable : model.variables) {
      const double initial = variable.initial.value_or(0);
      symbols.push_back(size * (initial != 0 ? initial : 1) * random.between(0.5, 1));
    }
    std::ranges::copy(general_parameters(model, random), std::back_inserter(symbols));
    symbols.push_back(random.next());  // time
  }
  return samples;
}

void add_parities(const Definition& model, Index own, std::vector<std::vector<double>>& samples,
                  Parities& parities) {
  Parity free = expr::symbols_in(model.graph, model.variables[own].rate);
  if (std::ranges::count(free, own) == 0) free.push_back(own);
  std::erase_if(free, [&](Index j) { return j >= std::ssize(model.variables) || parities.fix(j); });
  std::ranges::sort(free);
  std::vector<Parity> groups;
  for (const Index j : free) {
    if (groups.empty() || free.size() <= most_tried_signs) {
      groups.push_back({j});
    } else {
      parities.add({groups[0].back(), j});
      groups[0].push_back(j);
    }
  }
  const std::vector<unsigned> allowed = allowed_changes(model, own, groups, samples);
  for (unsigned mask = 1; mask < 1U << groups.size(); ++mask) {
    const auto is_odd = [=](unsigned change) { return std::popcount(change & mask) % 2 == 1; };
    if (std::ranges::any_of(allowed, is_odd)) continue;
    Parity parity;
    for (std::size_t k = 0; k < groups.size(); ++k) {
      if ((mask >> k) % 2 == 1) parity.push_back(groups[k].front());
    }
    parities.add(std::move(parity));
  }
}

}  // namespace

std::vector<bool> mirrored_variables(const Definition& model) {
  const Index count = std::ssize(model.variables);
  std::vector<bool> is_mirrored(count);
  if (!model.events.empty()) return is_mirrored;
  Parities parities;
  for (Index j = 0; j < count; ++j) {
    if (model.variables[j].domain.low >= 0 || model.variables[j].domain.high <= 0)
      parities.add({j});
  }
  auto samples = general_samples(model);
  for (Index j = 0; j < count; ++j) add_parities(model, j, samples, parities);
  for (Index j = 0; j < count; ++j) is_mirrored[j] = !parities.fix(j);
  return is_mirrored;
}

}  // namespace furca::model
