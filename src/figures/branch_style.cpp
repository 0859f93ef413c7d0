#include "figures/branch_style.hpp"

#include <cmath>
#include <map>
#include <optional>
#include <tuple>

#include "figures/palette.hpp"
#include "model/vocabulary.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

struct Style {
  BranchKind kind = BranchKind::equilibrium;
  std::optional<PointType> curve_of;
  Stability stability = Stability::stable;
  std::optional<Criticality> criticality;
  std::string condition;

  bool operator<(const Style& other) const {
    return std::tie(kind, curve_of, stability, criticality, condition) <
           std::tie(other.kind, other.curve_of, other.stability, other.criticality,
                    other.condition);
  }
};

/// A bifurcation is itself undecided or degenerate, and the steps on either side of it are not.
Style style_of(const Branch& branch, const Solution& before, const Solution& after) {
  Style style{.kind = branch.kind, .curve_of = branch.curve_of, .condition = branch.condition};
  if (!branch.curve_of) {
    style.stability = before.stability == Stability::undecided ? after.stability : before.stability;
  } else {
    const auto is_clear = [](const Solution& solution) {
      return solution.criticality.value_or(Criticality::degenerate) != Criticality::degenerate;
    };
    // At a Bautin point the coefficient's sign is rounding noise, so the larger one decides.
    const bool is_larger =
        std::abs(after.lyapunov.value_or(0)) > std::abs(before.lyapunov.value_or(0));
    const bool prefers_after = !is_clear(before) || (is_clear(after) && is_larger);
    style.criticality = prefers_after && after.criticality ? after.criticality : before.criticality;
  }
  return style;
}

Pen curve_pen(PointType type, std::optional<Criticality> criticality) {
  const Dash dash = criticality == Criticality::subcritical ? Dash::dashed : Dash::solid;
  switch (type) {
    case PointType::fold: return {palette::black, 1.8};
    case PointType::branch_point: return {palette::grey, 1.6, Dash::dash_dot};
    case PointType::hopf:
      return pen_for(palette::vermilion,
                     criticality == Criticality::supercritical ? Stability::stable
                     : criticality == Criticality::subcritical ? Stability::unstable
                                                               : Stability::undecided);
    case PointType::cycle_fold: return {palette::blue, 1.8};
    case PointType::period_doubling: return {palette::orange, 1.8, dash};
    case PointType::torus: return {palette::purple, 1.8, dash};
    case PointType::cycle_branch_point: return {palette::sky, 1.8, Dash::dash_dot};
    case PointType::homoclinic: return {palette::green, 1.8};
    case PointType::heteroclinic: return {palette::green, 1.8, Dash::dash_dot};
    case PointType::snic: return {palette::sky, 1.8};
    default: return {palette::grey, 1.8};
  }
}

Series series_of(const Style& style) {
  if (!style.condition.empty()) return {style.condition, {palette::black, 1, Dash::dash_dot}};
  if (style.curve_of) {
    return {results::plain_words(*style.curve_of, style.criticality),
            curve_pen(*style.curve_of, style.criticality)};
  }
  return {
      results::plain_words(style.kind, style.stability),
      pen_for(style.kind == BranchKind::cycle ? palette::blue : palette::black, style.stability)};
}

}  // namespace

Pen pen_for(std::string_view colour, Stability stability) {
  if (stability == Stability::stable) return {colour, 2};
  if (stability == Stability::unstable) return {colour, 1.4, Dash::dashed};
  return {colour, 1.8, Dash::dotted};
}

BranchStyles::BranchStyles(const Diagram& diagram) {
  std::map<Style, std::size_t> numbers;
  for (const Branch& branch : diagram.branches) {
    for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
      numbers[style_of(branch, branch.solutions[i - 1], branch.solutions[i])] = 0;
    }
  }
  for (auto& [style, number] : numbers) {
    number = series.size();
    Series& added = series.emplace_back(series_of(style));
    added.name = results::in_terms_of(diagram.dynamics, added.name);
  }
  for (const Branch& branch : diagram.branches) {
    std::vector<std::size_t>& row = steps.emplace_back();
    for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
      row.push_back(numbers[style_of(branch, branch.solutions[i - 1], branch.solutions[i])]);
    }
  }
}

Symbol symbol_for(PointType type) {
  if (type == PointType::report) return Symbol::small_ring;
  return model::has_codimension_two(type) ? Symbol::diamond : Symbol::dot;
}

}  // namespace furca::figures
