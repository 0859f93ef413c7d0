#include "results/vocabulary.hpp"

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

std::string_view keyword(AttractorKind kind) {
  switch (kind) {
    case AttractorKind::equilibrium: return "equilibrium";
    case AttractorKind::cycle: return "cycle";
    case AttractorKind::torus: return "torus";
    case AttractorKind::chaos: return "chaos";
    case AttractorKind::escape: return "escape";
    case AttractorKind::unknown: break;
  }
  return "unknown";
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

std::string plain_words(BranchKind kind, Stability stability) {
  const std::string noun = kind == BranchKind::cycle ? "cycle" : "equilibrium";
  if (stability == Stability::undecided) return noun + ", stability undecided";
  return (stability == Stability::stable ? "stable " : "unstable ") + noun;
}

std::string plain_words(PointType type, std::optional<Criticality> criticality) {
  const std::string_view phrase = model::words_for(type).phrase;
  if (!criticality) return std::string(phrase);
  return std::string(keyword(*criticality))
      .append(" ")
      .append(type == PointType::hopf ? "Hopf" : phrase);
}

std::string plain_words(const Diagram& diagram, const SpecialPoint& point) {
  const Solution& solution = point.solution;
  if (point.type != PointType::report) return plain_words(point.type, solution.criticality);
  const Branch& branch = branch_of(diagram, point);
  if (!branch.curve_of) return plain_words(branch.kind, solution.stability);
  return plain_words(*branch.curve_of, solution.criticality) + " (curve " +
         std::to_string(branch.id) + ')';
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
