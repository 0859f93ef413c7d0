#pragma once

#include "explore/line.hpp"
#include "portrait/tracks.hpp"
#include "search/trajectory.hpp"

namespace furca::portrait {

/// Where a trajectory ends.
struct Fate {
  AttractorKind kind = AttractorKind::unknown;
  const store::KnownPoint* solution = nullptr;  ///< of an equilibrium or a cycle
  bool is_inferred = false;  ///< from other trajectories, before this one arrived

  bool operator==(const Fate& other) const {
    return kind == other.kind && solution == other.solution;
  }
};

/// All that attracts in a model at its own values, and which of it a start leads to.
class Fates {
 public:
  /// `definition` must be fit to be analysed.
  Fates(const model::Definition& definition, int threads);

  [[nodiscard]] const model::Definition& definition() const { return definition_; }
  /// Its one parameter has the `value`.
  [[nodiscard]] const model::ScaledSystem& scaled() const { return line_.settings().scaled(); }
  [[nodiscard]] double value() const { return line_.settings().given_value(); }
  /// The equilibria and cycles, stable or not.
  [[nodiscard]] const std::vector<const store::KnownPoint*>& solutions() const {
    return solutions_;
  }
  /// Brings the angles among the variables' `values` into their usual turns, and gives `alongside`
  /// the same shifts.
  void wrap_angles(Values& values, Values* alongside = nullptr) const;
  /// Those of the diagram that concern the `value`.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// For each column of `starts`. With a `cell_width`, a fate may be inferred from their Tracks.
  [[nodiscard]] std::vector<Fate> of(const Matrix& starts,
                                     std::optional<double> cell_width = {}) const;

 private:
  void add_trap(const store::KnownPoint& known);
  [[nodiscard]] Fate fate_of(const search::Trajectory& ended) const;
  void settle(std::vector<search::Trajectory*> open) const;

  Options options_;
  explore::Diagnostics diagnostics_;
  model::Definition definition_;
  explore::Monitor monitor_;
  explore::Line line_;
  std::vector<const store::KnownPoint*> solutions_;
  std::vector<search::Trap> traps_;
  std::vector<Fate> trapped_;  // for each trap
  Fate lingering_;             // of a trajectory that does not settle
};

}  // namespace furca::portrait
