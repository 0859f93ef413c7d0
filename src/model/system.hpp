#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "expr/graph.hpp"
#include "expr/program.hpp"
#include "furca/diagram.hpp"
#include "linalg/algebra.hpp"
#include "model/conserved.hpp"
#include "model/definition.hpp"
#include "model/delays.hpp"
#include "model/origin.hpp"

namespace furca::model {

/// One side of a region: the states with `slope . state + offset >= 0`.
struct Face {
  std::vector<std::pair<Index, double>> slope;  ///< its nonzero entries
  double offset = 0;
};

/// How a System is to be made smaller than its model. By default it is not.
struct Reduction {
  bool removes_totals = false;
  bool sets_aside = false;
  /// For each variable, its size; by default the initial one. The largest loses the least when a
  /// total determines it.
  std::vector<double> sizes;
  /// For each variable, or for none: whether the flow keeps it at 0 or above.
  std::vector<bool> is_nonnegative;
  /// The same for `mirrored_variables`.
  std::vector<bool> is_mirrored;
};

/// A model as the numerical methods see it: parameters that do not vary have become numbers, and
/// modes stand for comparisons. If it is reduced, each conserved total has removed one variable,
/// and the variables on which nothing depends are set aside.
///
/// The symbols of its graph are the state, then the varied parameters, then the modes.
class System {
 public:
  /// `varied` are indices into the definition's parameters. Throws InputError if a conserved
  /// total has no value.
  System(const Definition& definition, std::span<const Index> varied, Reduction reduction = {});

  [[nodiscard]] Index dimension() const { return std::ssize(rates_); }
  [[nodiscard]] Index parameter_count() const { return parameter_count_; }
  [[nodiscard]] Index surface_count() const { return std::ssize(surfaces_); }
  [[nodiscard]] Index symbol_count() const {
    return dimension() + parameter_count_ + surface_count();
  }

  [[nodiscard]] const expr::Graph& graph() const { return graph_; }
  [[nodiscard]] const std::vector<expr::NodeId>& rates() const { return rates_; }
  [[nodiscard]] const std::vector<expr::NodeId>& surfaces() const { return surfaces_; }
  /// Whether a state that rests on a surface needs a mode of its own; see switching.hpp.
  [[nodiscard]] bool has_border(Index surface) const { return have_borders_[surface]; }
  /// All the model's variables, then its observables. They use no modes.
  [[nodiscard]] const std::vector<expr::NodeId>& quantities() const { return quantities_; }

  [[nodiscard]] const std::vector<Measure>& measures() const { return measures_; }
  /// Those of the definition, from the system's symbols. They use no modes.
  [[nodiscard]] const expr::Program& probes() const { return probes_; }
  [[nodiscard]] const std::optional<Relaxation>& relaxation() const { return relaxation_; }
  /// How many components relax to algebraic equations.
  [[nodiscard]] Index algebraic_count() const {
    return std::ranges::count(variables_, true, &Variable::is_algebraic);
  }

  /// With comparisons in place of modes, as the jumps have too.
  [[nodiscard]] const std::vector<expr::NodeId>& natural_rates() const { return natural_rates_; }
  /// The same with their delays, if they have any.
  [[nodiscard]] const std::vector<expr::NodeId>& written_rates() const {
    return unfolded_ ? delayed_rates_ : natural_rates_;
  }
  [[nodiscard]] const std::vector<Jump>& jumps() const { return jumps_; }
  /// The rates of a map are the changes in one step.
  [[nodiscard]] bool is_map() const { return is_map_; }
  [[nodiscard]] bool has_events() const { return !jumps_.empty() && !is_map_; }
  /// With delays, its own rates are those of steady states, and the unfolded system has the true
  /// ones; see delays.hpp. Otherwise that is null.
  [[nodiscard]] const System* unfolded() const { return unfolded_.get(); }
  [[nodiscard]] const std::vector<Lag>& lags() const { return lags_; }
  /// Whether the one parameter is a delay, or is added to delays, and is nothing else.
  [[nodiscard]] bool varies_only_a_delay() const { return varies_only_a_delay_; }
  /// Whether the last component is the phase of a forcing.
  [[nodiscard]] bool has_phase() const { return has_phase_; }
  /// The components that are angles.
  [[nodiscard]] const std::vector<Index>& angles() const { return angles_; }
  /// The others.
  [[nodiscard]] const std::vector<Index>& lengths() const { return lengths_; }
  /// For each of the model's variables: its period, or 0.
  [[nodiscard]] const std::vector<double>& periods() const { return periods_; }
  /// Whether one of the model's variables is an angle, or is carried by one.
  [[nodiscard]] bool goes_round(Index number) const {
    return number < std::ssize(periods_) && (periods_[number] > 0 || are_carried_[number]);
  }
  /// Whether trajectories are lines in a plane or on a cylinder, which cannot cross.
  [[nodiscard]] bool is_planar() const { return dimension() == 2 && jumps_.empty() && !unfolded_; }

  /// The variable that component `i` of the state stands for, with its initial value and its domain
  /// as those of the component.
  [[nodiscard]] const Variable& variable(Index i) const { return variables_[i]; }
  /// Its number in the model, and how it follows from the component.
  [[nodiscard]] Index number_of(Index i) const { return numbers_[i]; }
  [[nodiscard]] Placement placement(Index i) const { return placements_[i]; }
  /// The state that has these values of all the model's variables.
  [[nodiscard]] Vector state_of(const VectorView& values) const;
  /// The same from `quantities`, in which a variable with a carrier is not its lead.
  [[nodiscard]] Vector state_showing(const VectorView& quantities) const;
  /// The state under `initial` at a value of the first parameter; NaN where there is none.
  [[nodiscard]] Vector initial_at(double parameter) const;

  /// With delays: what `initial` gives a component at an earlier `time`, less its first value.
  [[nodiscard]] double initial_change(Index i, double time) const {
    return history_ ? placements_[i].sign * (history_(numbers_[i], time) - history_(numbers_[i], 0))
                    : 0;
  }

  /// Of the domain.
  [[nodiscard]] const std::vector<Face>& faces() const { return faces_; }
  /// Of the invariant non-negative region.
  [[nodiscard]] const std::vector<Face>& region() const { return region_; }
  [[nodiscard]] bool is_nonnegative(Index i) const {
    return !reduction_.is_nonnegative.empty() && reduction_.is_nonnegative[numbers_[i]] &&
           placements_[i].origin == 0;
  }
  [[nodiscard]] bool is_mirrored(Index i) const {
    return !reduction_.is_mirrored.empty() && reduction_.is_mirrored[numbers_[i]] &&
           placements_[i].origin == 0;
  }
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }
  [[nodiscard]] const std::vector<ConservedTotal>& totals() const { return totals_; }
  /// How many states with the same totals differ only by a joint shift of angles.
  [[nodiscard]] int shifted_copies() const { return shifted_copies_; }
  /// For each of the model's variables: whether no rate depends on it, or only those of such.
  [[nodiscard]] const std::vector<bool>& output_variables() const { return output_variables_; }
  /// The numbers of the variables that have no value here.
  [[nodiscard]] const std::vector<Index>& set_aside() const { return set_aside_; }

  /// Whether a denominator has different signs at two states, so that a pole lies between them.
  [[nodiscard]] bool has_pole_between(const Vector& a, const Vector& b, double parameter) const;

  /// Whether component `i`, once zero, stays zero.
  [[nodiscard]] bool has_invariant_axis(Index i) const { return invariant_axes_[i]; }
  /// Whether no trajectory takes it through zero.
  [[nodiscard]] bool keeps_side(Index i) const {
    return has_invariant_axis(i) || is_nonnegative(i);
  }
  /// The largest subset of `components`, given ascending, that stay zero once they all are.
  [[nodiscard]] std::vector<Index> invariant_subset(std::vector<Index> components) const;
  /// Sets of components that may change sign, and stay zero once all of a set are; but not the
  /// whole state. None are looked for in a large system.
  [[nodiscard]] const std::vector<std::vector<Index>>& signed_subspaces() const {
    return signed_subspaces_;
  }

 private:
  /// Into angles and lengths, and finds those whose zero is invariant.
  void sort_axes();
  void loosen_faces_of_profiles();
  void find_signed_subspaces();
  std::vector<Conservation> totals_of(const Definition& definition, bool is_delayed);
  void unfold_delays(const Definition& definition);
  void find_output_variables();
  /// Where the field has no Jacobian on an invariant line, the methods that follow orbits close to
  /// it need that line to be an axis.
  void place_singular_axes();
  /// With delays, cycles come exponentially close to any invariant line, so that is made an axis.
  void place_invariant_lines();
  void take_placements(std::vector<Placement> placements);
  void reduce(const Definition& definition, const std::vector<Conservation>& conservations);
  /// Drops the totals that a jump changes, and those that would make a turn of an angle count.
  void keep_lasting(std::vector<Conservation>& conservations) const;
  /// In how many places of a turn the angles of `total` keep it, if their joint shift changes no
  /// rate; otherwise 1.
  [[nodiscard]] int places_of(const Conservation& total) const;
  /// Makes variable `j` the next component of the state.
  void add_component(const Definition& definition, Index j);
  /// Adds the faces of a variable that is `form` plus something within `span`.
  void add_faces(const Definition& definition, Index number, const Face& form, Range span);

  expr::Graph graph_;
  Index parameter_count_;
  Reduction reduction_;
  std::vector<expr::NodeId> rates_;
  std::vector<expr::NodeId> natural_rates_;  // with comparisons in place of modes
  std::vector<expr::NodeId> surfaces_;
  std::vector<bool> have_borders_;
  std::vector<expr::NodeId> quantities_;
  std::vector<expr::NodeId> initials_;  // of all variables, in the symbols of the unreduced system
  std::vector<Variable> variables_;
  std::vector<Index> numbers_;
  std::vector<Placement> placements_;
  std::vector<Face> faces_;
  std::vector<Face> region_;
  std::vector<ConservedTotal> totals_;
  int shifted_copies_ = 1;
  std::vector<bool> output_variables_;
  std::vector<Index> set_aside_;
  std::vector<Jump> jumps_;
  std::vector<double> periods_;
  std::vector<bool> are_carried_;
  std::vector<Index> angles_;
  std::vector<Index> lengths_;
  bool is_map_;
  bool has_phase_;
  std::vector<bool> invariant_axes_;
  std::vector<std::vector<Index>> signed_subspaces_;
  expr::Program denominators_;
  std::vector<Measure> measures_;
  expr::Program probes_;
  std::optional<Relaxation> relaxation_;
  std::vector<Lag> lags_;
  std::vector<expr::NodeId> delayed_rates_;
  std::shared_ptr<const System> unfolded_;
  History history_;
  bool varies_only_a_delay_ = false;
};

}  // namespace furca::model
