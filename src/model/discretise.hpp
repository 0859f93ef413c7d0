#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "model/space.hpp"

namespace furca::model {

/// A model with space, as it is at one place. Its variables are the values of the profiles there,
/// and the lumped ones. Its last parameters stand for what else a grid must supply.
struct LocalModel {
  /// A formula, with a way to refuse it where it is written.
  struct Part {
    expr::NodeId node = expr::no_node;
    std::function<void(std::string_view cause)> refuse;
  };
  /// `at(inner, place)`, or `integral(inner)`.
  struct Whole {
    Part inner;
    std::optional<Part> place;
  };
  /// The parameters after the model's own are: the coordinate; the place itself, which the
  /// coordinate is once all derivatives are taken; so many derivatives of each profile, of which
  /// the last stands for all higher ones; and the `wholes`, the inner ones first.
  static constexpr std::size_t derivatives = 3;

  Definition definition;
  std::size_t own_parameters = 0;
  std::vector<std::size_t> profiles;  ///< indices into the variables
  std::vector<Part> rates;
  std::vector<Part> observables;  ///< the model's own, which are the definition's first
  std::vector<Whole> wholes;
  std::array<Part, 2> ends;
  std::array<std::vector<Part>, 2> conditions;  ///< each is 0 if it holds
};

/// By collocation at Gauss's nodes. Throws InputError.
Definition discretise(LocalModel local, const Space& space, int degree);

}  // namespace furca::model
