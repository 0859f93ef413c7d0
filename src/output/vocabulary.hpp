#pragma once

// The names of things in a diagram: keywords for programs, and plain words for people.

#include <string>
#include <string_view>
#include <vector>

#include "furca/diagram.hpp"

namespace furca::output {

std::string_view keyword(BranchKind kind);
std::string_view keyword(Criticality criticality);
std::string_view keyword(PointType type);
std::string_view keyword(Method method);
/// The type of the point at which the branch ends, or else the reason.
std::string_view keyword(const BranchEnd& end);

/// Such as "stable equilibrium".
std::string plain_words(BranchKind kind, Stability stability);
/// Such as "subcritical Hopf".
std::string plain_words(const Diagram& diagram, const SpecialPoint& point);

/// The kind of the branch on which `point` lies.
BranchKind kind_of(const Diagram& diagram, const SpecialPoint& point);

/// One name for each number in Values.
std::vector<std::string> quantity_names(const Diagram& diagram);

}  // namespace furca::output
