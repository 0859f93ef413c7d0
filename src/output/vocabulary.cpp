#include "output/vocabulary.hpp"

#include "model/vocabulary.hpp"

namespace furca::output {

std::string_view keyword(BranchKind kind) {
  return kind == BranchKind::cycle ? "cycle" : "equilibrium";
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
  if (point.solution.criticality)
    return std::string(keyword(*point.solution.criticality)) + " Hopf";
  return std::string(model::words_for(point.type).phrase);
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
