#pragma once

#include <functional>
#include <memory>

#include "furca/diagram.hpp"
#include "furca/model.hpp"
#include "furca/options.hpp"

namespace furca {

namespace analysis {
class Refinement;
}

/// A branch or a point has entered a diagram that is still being computed. Exactly one of the two
/// is given, and only for the time of the call.
struct Change {
  enum class Action {
    added,
    replaced,  ///< by a longer branch, or by a more accurate point
  };

  Action action = Action::added;
  /// It lasts while the diagram grows. A branch's is its Branch::id; points count from 1 too.
  int id = 0;
  const Branch* branch = nullptr;
  const SpecialPoint* point = nullptr;  ///< it has no label yet
};

/// A diagram that is computed in steps, for a caller that shows it as it grows. The result is that
/// of `compute_diagram`, and so are the errors.
class Computation {
 public:
  /// `listener` is called on the thread that takes a step. A model with space tells it nothing,
  /// since its points stand only when the last grid is done.
  Computation(const Model& model, const Options& options = {},
              std::function<void(const Change&)> listener = {});
  Computation(const Computation&) = delete;
  Computation(Computation&& other) noexcept;
  Computation& operator=(const Computation&) = delete;
  Computation& operator=(Computation&& other) noexcept;
  ~Computation();

  /// Gives the most urgent work a turn. Returns whether there is more.
  bool step();

  /// The diagram without any findings: its names, ranges and scales. A listener may ask for it.
  [[nodiscard]] Diagram outline() const;

  /// What has been found. It is not `complete` if a step would still have work.
  Diagram finish() &&;

 private:
  class State;
  std::unique_ptr<State> state_;
  std::unique_ptr<analysis::Refinement> refinement_;  // in its place, for a model with space
};

}  // namespace furca
