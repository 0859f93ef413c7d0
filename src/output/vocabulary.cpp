#include "output/vocabulary.hpp"

namespace furca::output {
namespace {

struct Term {
  std::string_view keyword;
  std::string_view words;
};

Term term(PointType type) {
  switch (type) {
    case PointType::fold: return {"fold", "saddle-node"};
    case PointType::branch_point: return {"branch_point", "branch point"};
    case PointType::hopf: return {"hopf", "Hopf"};
    case PointType::border_collision: return {"border_collision", "border collision"};
    case PointType::cycle_fold: return {"cycle_fold", "saddle-node of cycles"};
    case PointType::period_doubling: return {"period_doubling", "period doubling"};
    case PointType::torus: return {"torus", "torus bifurcation"};
    case PointType::cycle_branch_point: return {"cycle_branch_point", "branch point of cycles"};
    case PointType::homoclinic: return {"homoclinic", "homoclinic orbit"};
    case PointType::heteroclinic: return {"heteroclinic", "heteroclinic connection"};
    case PointType::snic: return {"snic", "saddle-node on invariant circle"};
    case PointType::report: break;
  }
  return {"report", "solution"};
}

}  // namespace

std::string_view keyword(BranchKind kind) {
  return kind == BranchKind::cycle ? "cycle" : "equilibrium";
}

std::string_view keyword(Criticality criticality) {
  if (criticality == Criticality::degenerate) return "degenerate";
  return criticality == Criticality::subcritical ? "subcritical" : "supercritical";
}

std::string_view keyword(PointType type) {
  return term(type).keyword;
}

std::string_view keyword(Method method) {
  return method == Method::shooting ? "shooting" : "collocation";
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
  const std::string noun(keyword(kind));
  if (stability == Stability::undecided) return noun + ", stability undecided";
  return (stability == Stability::stable ? "stable " : "unstable ") + noun;
}

std::string plain_words(const Diagram& diagram, const SpecialPoint& point) {
  if (point.type == PointType::report) {
    return plain_words(kind_of(diagram, point), point.solution.stability);
  }
  std::string words;
  if (point.criticality) words.append(keyword(*point.criticality)).append(" ");
  return words.append(term(point.type).words);
}

BranchKind kind_of(const Diagram& diagram, const SpecialPoint& point) {
  return diagram.branches.at(static_cast<std::size_t>(point.branch - 1)).kind;
}

std::vector<std::string> quantity_names(const Diagram& diagram) {
  std::vector<std::string> names = diagram.variables;
  names.insert(names.end(), diagram.observables.begin(), diagram.observables.end());
  return names;
}

}  // namespace furca::output
