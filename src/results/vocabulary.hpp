#pragma once

// The names of things in a diagram: keywords for programs, and plain words for people.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::results {

/// Its kind or, for a curve, the type of its points.
std::string_view keyword(const Branch& branch);
std::string_view keyword(Criticality criticality);
std::string_view keyword(PointType type);
std::string_view keyword(Method method);
std::string_view keyword(BranchPointForm form);
/// "forward" or "backward" at a threshold from a face; otherwise empty.
std::string_view direction_of(const SpecialPoint& point);
std::string_view keyword(Dynamics dynamics);
std::string_view keyword(AttractorKind kind);
std::string_view keyword(DoubtLevel level);
std::string_view keyword(DoubtKind kind);
/// The type of the point at which the branch ends, or else the reason.
std::string_view keyword(const BranchEnd& end);

/// Whether its orbits are points, with nothing between them.
inline bool is_discrete(Dynamics dynamics) {
  return dynamics == Dynamics::map;
}

/// `words` of flows, in the terms that are used of these `dynamics`.
std::string in_terms_of(Dynamics dynamics, std::string words);
/// Such as "stable equilibrium".
std::string plain_words(BranchKind kind, Stability stability);
/// Such as "subcritical Hopf".
std::string plain_words(PointType type, std::optional<Criticality> criticality);
/// For a report, what was found there.
std::string plain_words(const Diagram& diagram, const SpecialPoint& point);

/// What to try about the warning or note with this `message`; empty if nothing.
std::string_view remedy_for(const Diagram& diagram, std::string_view message);

const Branch& branch_of(const Diagram& diagram, const SpecialPoint& point);

/// Whether it is a branch of cycles, or a curve of their bifurcations.
bool holds_cycles(const Branch& branch);

/// What figures call `name`.
std::string display_name(const std::map<std::string, std::string>& display_names,
                         const std::string& name);

/// The period of the variable with this index into Values; 0 unless it is an angle.
double turn_of(const Diagram& diagram, std::size_t quantity);

/// One name for each number in Values.
std::vector<std::string> quantity_names(const Diagram& diagram);

}  // namespace furca::results
