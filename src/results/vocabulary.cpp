#include "results/vocabulary.hpp"

#include <algorithm>
#include <array>

#include "model/vocabulary.hpp"

namespace furca::results {

std::string_view keyword(const Branch& branch) {
  if (branch.curve_of) return keyword(*branch.curve_of);
  return branch.kind == BranchKind::cycle ? "cycle" : "equilibrium";
}

std::string_view keyword(Criticality criticality) {
  if (criticality == Criticality::degenerate) return "degenerate";
  return criticality == Criticality::subcritical ? "subcritical" : "supercritical";
}

std::string_view keyword(PointType type) {
  return model::words_for(type).keyword;
}

std::string_view keyword(Method method) {
  return method == Method::shooting ? "shooting" : "collocation";
}

std::string_view keyword(BranchPointForm form) {
  return form == BranchPointForm::pitchfork ? "pitchfork" : "transcritical";
}

std::string_view direction_of(const SpecialPoint& point) {
  if (point.form != BranchPointForm::transcritical || !point.solution.criticality) return {};
  return point.solution.criticality == Criticality::supercritical ? "forward" : "backward";
}

std::string_view keyword(Dynamics dynamics) {
  return dynamics == Dynamics::map ? "map" : dynamics == Dynamics::forced ? "forced" : "flow";
}

std::string_view keyword(AttractorKind kind) {
  switch (kind) {
    case AttractorKind::equilibrium: return "equilibrium";
    case AttractorKind::cycle: return "cycle";
    case AttractorKind::torus: return "torus";
    case AttractorKind::chaos: return "chaos";
    case AttractorKind::escape: return "escape";
    case AttractorKind::neutral: return "neutral";
    case AttractorKind::unknown: break;
  }
  return "unknown";
}

std::string_view keyword(DoubtLevel level) {
  return level == DoubtLevel::note ? "note" : "warning";
}

std::string_view keyword(DoubtKind kind) {
  switch (kind) {
    case DoubtKind::attractor: return "attractor";
    case DoubtKind::point: return "point";
    case DoubtKind::branch: return "branch";
    case DoubtKind::stability: return "stability";
    case DoubtKind::accuracy: break;
  }
  return "accuracy";
}

std::string_view remedy_for(const Diagram& diagram, std::string_view message) {
  const auto found = std::ranges::find(diagram.doubts, message, &Doubt::message);
  return found == diagram.doubts.end() ? std::string_view() : found->remedy;
}

std::string_view keyword(const BranchEnd& end) {
  switch (end.reason) {
    case EndReason::range: return "range";
    case EndReason::domain: return "domain";
    case EndReason::closed: return "closed";
    case EndReason::unbounded: return "unbounded";
    case EndReason::point: return keyword(end.point.value());
    case EndReason::limit: return "limit";
    case EndReason::failed: break;
  }
  return "failed";
}

std::string in_terms_of(Dynamics dynamics, std::string words) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> terms_of_maps{
      {{"equilibria", "fixed points"},
       {"equilibrium", "fixed point"},
       {"torus bifurcation", "Neimark-Sacker point"},
       {"a torus", "an invariant circle"},
       {" tori", " invariant circles"}}};
  if (dynamics != Dynamics::map) return words;
  for (const auto& [of_flows, of_maps] : terms_of_maps) {
    for (auto place = words.find(of_flows); place != std::string::npos;
         place = words.find(of_flows))
      words.replace(place, of_flows.size(), of_maps);
  }
  return words;
}

double turn_of(const Diagram& diagram, std::size_t quantity) {
  if (quantity >= diagram.variables.size()) return 0;
  const auto angle = std::ranges::find(diagram.angles, diagram.variables[quantity], &Angle::name);
  return angle != diagram.angles.end() ? angle->period : 0;
}

std::string plain_words(BranchKind kind, Stability stability) {
  const std::string noun = kind == BranchKind::cycle ? "cycle" : "equilibrium";
  if (stability == Stability::undecided) return noun + ", stability undecided";
  return (stability == Stability::stable ? "stable " : "unstable ") + noun;
}

std::string plain_words(PointType type, std::optional<Criticality> criticality) {
  const std::string_view phrase = model::words_for(type).phrase;
  if (!criticality || model::has_codimension_two(type)) return std::string(phrase);
  return std::string(keyword(*criticality))
      .append(" ")
      .append(type == PointType::hopf ? "Hopf" : phrase);
}

std::string plain_words(const Diagram& diagram, const SpecialPoint& point) {
  const Solution& solution = point.solution;
  const Branch& branch = branch_of(diagram, point);
  const std::string& own = point.type == PointType::report ? branch.pattern : point.pattern;
  const std::string pattern = own.empty() ? "" : " (" + own + ')';
  if (point.form) {
    const std::string_view kind = point.form == BranchPointForm::pitchfork && solution.criticality
                                      ? keyword(*solution.criticality)
                                      : direction_of(point);
    return std::string(kind).append(kind.empty() ? "" : " ").append(keyword(*point.form)) + pattern;
  }
  if (!branch.condition.empty())
    return branch.condition + " (curve " + std::to_string(branch.id) + ')';
  std::string words = point.type != PointType::report
                          ? plain_words(point.type, solution.criticality)
                      : branch.curve_of ? plain_words(*branch.curve_of, solution.criticality) +
                                              " (curve " + std::to_string(branch.id) + ')'
                                        : plain_words(branch.kind, solution.stability);
  return in_terms_of(diagram.dynamics, std::move(words)) + pattern +
         (point.condition.empty() ? "" : " with " + point.condition);
}

const Branch& branch_of(const Diagram& diagram, const SpecialPoint& point) {
  return diagram.branches.at(static_cast<std::size_t>(point.branch - 1));
}

bool holds_cycles(const Branch& branch) {
  return branch.kind == BranchKind::cycle || branch.curve_of == PointType::cycle_fold ||
         branch.curve_of == PointType::period_doubling || branch.curve_of == PointType::torus ||
         branch.curve_of == PointType::cycle_branch_point;
}

std::string display_name(const std::map<std::string, std::string>& display_names,
                         const std::string& name) {
  const auto found = display_names.find(name);
  return found == display_names.end() || found->second.empty() ? name : found->second;
}

std::vector<std::string> quantity_names(const Diagram& diagram) {
  std::vector<std::string> names = diagram.variables;
  names.insert(names.end(), diagram.observables.begin(), diagram.observables.end());
  return names;
}

}  // namespace furca::results
