#pragma once

#include <cstddef>
#include <functional>
#include <set>
#include <span>
#include <vector>

#include "model/definition.hpp"

// Changes to which symbols a model's expressions use.
namespace furca::model {

/// The conditions and priorities of the events, and the values that they assign.
std::vector<expr::NodeId> event_expressions(const Definition& model);

/// The numbers of the symbols that events set.
std::set<std::size_t> event_targets(const Definition& model);

/// Replaces all expressions of `model` at once. `change` returns one for each that it is given.
void rewrite_expressions(
    Definition& model,
    const std::function<std::vector<expr::NodeId>(std::span<const expr::NodeId>)>& change);

/// Puts `replacements[k]` for symbol k in every expression. Symbols past its end, or given
/// no_node, stay.
void replace_symbols(Definition& model, std::span<const expr::NodeId> replacements);

/// Puts the coordinate of `transform` in place of the parameter of `variation`, which is one of the
/// model's and has no transform yet.
void retransform(Definition& model, Variation& variation, ParameterTransform transform);

/// Appends `added`, whose rates use the present symbols. The first of them take the places of the
/// symbols with the numbers `replaced`.
void append_variables(Definition& model, std::span<const Variable> added,
                      std::span<const std::size_t> replaced);

/// Makes a variable the last parameter, with `value`, and drops its equation. Throws InputError if
/// it is the only one.
void freeze_variable(Definition& model, std::size_t variable, double value);

}  // namespace furca::model
