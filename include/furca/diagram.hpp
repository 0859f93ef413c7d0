#pragma once

#include <complex>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "furca/options.hpp"

namespace furca {

// Later releases may add values to the enumerations and fields to the structures here.

enum class BranchKind { equilibrium, cycle, curve };
enum class Stability { stable, unstable, undecided };
enum class Criticality { subcritical, supercritical, degenerate };

enum class BranchPointForm { transcritical, pitchfork };

enum class PointType {
  fold,
  branch_point,
  hopf,
  border_collision,
  cycle_fold,
  period_doubling,
  torus,
  cycle_branch_point,
  homoclinic,
  heteroclinic,
  snic,
  report,
  // Only where two parameters vary.
  cusp,
  cycle_cusp,
  bogdanov_takens,
  bautin,
  zero_hopf,
  double_hopf,
  resonance_1_1,
  resonance_1_2,
  resonance_1_3,
  resonance_1_4,
  degenerate_pitchfork,
  generalized_period_doubling,
  chenciner,
  saddle_node_loop,
  // With one parameter too.
  grazing,
  // Only where two parameters vary.
  degenerate_transcritical,
  isola_centre,
  isola_merger,
  fold_flip,
  fold_torus,
  flip_torus,
  double_torus,
  branch_flip,
  branch_torus,
  neutral_saddle,
  belyakov,
  orbit_flip,
  inclination_flip,
  // With one parameter.
  impasse,
};

enum class EndReason { range, domain, closed, unbounded, point, limit, failed };

/// One number for each of Diagram::variables, then one for each of Diagram::observables.
/// An observable that has no value is NaN, and so is a variable that is set aside.
using Values = std::vector<double>;

/// A Floquet multiplier in polar form, since its modulus may lie outside the range of a double.
struct Multiplier {
  double log_modulus = 0;
  double argument = 0;  ///< in (-pi, pi]
};

struct Orbit {
  std::vector<double> times;
  std::vector<Values> values;  ///< one for each time
};

/// An equilibrium or a cycle.
struct Solution {
  double parameter = 0;
  Stability stability = Stability::undecided;
  /// The equilibrium, or one point of the cycle.
  Values values;
  /// Of an equilibrium: the rightmost first. Empty where the field has no Jacobian.
  std::vector<std::complex<double>> eigenvalues;

  /// Of a cycle; at a Hopf point, 2 pi / omega.
  std::optional<double> period;
  /// Over a cycle or a connecting orbit; otherwise empty.
  Values min;
  Values max;
  /// Of a cycle: the largest first, without the trivial one.
  std::vector<Multiplier> multipliers;

  /// At a Hopf point with one critical pair of eigenvalues: the first Lyapunov coefficient.
  std::optional<double> lyapunov;
  /// There, and at a period doubling, a torus bifurcation or a pitchfork. Also where a branch
  /// leaves a face at a threshold: that is forward if it is supercritical, and otherwise backward.
  std::optional<Criticality> criticality;

  /// The value of Diagram::second, wherever the diagram has one.
  std::optional<double> second_parameter;

  /// With Options::outlines, of most cycles along a branch: enough of the orbit to draw it.
  Orbit outline;

  /// Of a cycle or a loop: its signed turns round each of Diagram::angles.
  std::vector<int> winding;

  /// One number for each of Diagram::measures, and NaN for one that it lacks. A connection has
  /// none.
  std::vector<double> measures;

  /// Whether it is one of a circle of solutions: by a continuous symmetry, or as a pattern that
  /// nothing measurable holds in its place on a ring. `stability` is then that of the circle.
  bool slides = false;
};

/// An equilibrium that a connecting orbit leaves or reaches.
struct Saddle {
  std::vector<double> state;  ///< one number for each variable
  /// The eigenvalues next to the imaginary axis on either side, where there are such.
  std::optional<std::complex<double>> leading_stable;
  std::optional<std::complex<double>> leading_unstable;
  /// The sum of their real parts.
  std::optional<double> saddle_quantity;
};

/// A bifurcation, or a solution at a `report` value.
struct SpecialPoint {
  std::string label;  ///< such as "HB2"
  PointType type = PointType::report;
  int branch = 0;  ///< a Branch::id
  /// At a connection, `values` is the first of `saddles`, and there is no period.
  Solution solution;
  /// An estimate of the absolute error of the parameter. Every type but `report` has one, and so
  /// does a report on a curve.
  std::optional<double> error;
  std::optional<double> second_error;  ///< the same for the second parameter, on a curve
  /// An estimate of the error of the period and of the values, as a share of their size.
  double relative_error = 0;

  /// Of the normal form, by name, at a cusp, a Bogdanov-Takens point or a Bautin point.
  std::map<std::string, double> coefficients;

  std::vector<Saddle> saddles;  ///< of a connection, in the order of the flow
  Orbit orbit;                  ///< of a cycle or a connection; otherwise empty

  std::optional<BranchPointForm> form;  ///< of a simple branch point of equilibria
  /// Of a report that is not at a parameter's value: what holds there, such as "period = 8".
  std::string condition;
  /// With Options::sensitivity: derivatives, by the name of what changes and then of the parameter
  /// that changes it. At a bifurcation the varied parameter moves with it, and is among the first.
  std::map<std::string, std::map<std::string, double>> sensitivity;

  /// The number of its images under the model's symmetries, with itself. Up to 12 are all listed,
  /// and each but the first has that one's label. Of more, only one is listed.
  int copies = 1;
  std::string copy_of;
  std::string pattern;  ///< of its critical mode in a network, such as "antiphase" or "mode 3"
};

struct BranchEnd {
  EndReason reason = EndReason::failed;
  std::optional<PointType> point;  ///< where the reason is `point`
  std::string message;             ///< where the reason is `limit` or `failed`
};

struct Branch {
  int id = 0;  ///< from 1, in the order of Diagram::branches
  BranchKind kind = BranchKind::equilibrium;
  /// In order along the branch. Its bifurcations are among them, with stability `undecided`.
  std::vector<Solution> solutions;
  BranchEnd first_end;
  BranchEnd last_end;
  /// Where the kind is `curve`: the bifurcation that it follows through both parameters.
  std::optional<PointType> curve_of;
  std::string condition;  ///< of a curve of reports; see SpecialPoint

  /// As for SpecialPoint; an image has the id of its original.
  int copies = 1;
  std::optional<int> copy_of;
  std::string pattern;  ///< at its start, such as "rotating wave, mode 1"
};

/// Where furca looked for solutions that are not connected to the others.
struct SearchRecord {
  std::vector<Range> box;      ///< one for each variable
  bool box_is_domain = false;  ///< false where furca chose some of its sides
  std::vector<double> parameter_values;
  int newton_starts = 0;
  int simulations = 0;
  int separatrices = 0;
  /// An estimate of the share of starts, over the range and the box, that lead to something which
  /// is not among the regimes.
  double unseen_share = 1;
};

/// A weighted sum of the variables that the equations keep constant.
struct ConservedTotal {
  std::vector<double> weights;     ///< one for each variable
  double value = 0;                ///< at the model's own values of the parameters
  bool follows_parameter = false;  ///< whether `initial` makes it change with a varied one
};

/// Only where none of the first four is found, it is `escape`, if trajectories leave the domain or
/// grow without bound, or else `unknown`. Trajectories are `neutral` if they stay bounded and
/// nothing draws them in, as in a conservative system.
enum class AttractorKind { equilibrium, cycle, torus, chaos, escape, unknown, neutral };

struct Attractor {
  AttractorKind kind = AttractorKind::unknown;
  /// A Branch::id. An equilibrium or a cycle has none if it was only seen in a simulation.
  std::optional<int> branch;
  /// Of an equilibrium or a cycle: the variables that are 0 on it, and cannot become negative.
  std::vector<std::string> zeros;
  /// See Solution::slides. On a ring, several such entries may be places on one circle.
  bool slides = false;

  /// `zeros` only describe it.
  bool operator==(const Attractor& other) const {
    return kind == other.kind && branch == other.branch && slides == other.slides;
  }
};

/// A stretch of the range over which the same things attract.
struct Regime {
  double from = 0;
  double to = 0;
  /// An end is a special point or an end of the range, unless it is approximate: then it lies
  /// between two simulated values.
  bool from_is_approximate = false;
  bool to_is_approximate = false;
  std::vector<Attractor> attractors;
  bool in_doubt = false;  ///< whether a warning about an attractor or a stability covers it
};

/// A torus or a chaotic attractor, at one simulated value of the parameter.
struct IrregularAttractor {
  double parameter = 0;
  AttractorKind kind = AttractorKind::chaos;
  double exponent = 0;  ///< the largest Lyapunov exponent
  double error = 0;     ///< of that
  Values min;
  Values max;
  Values values;  ///< at one point of it; they are not stored in a result's folder
};

/// How a parameter was searched, and is drawn.
struct Scaling {
  Scale scale = Scale::linear;
  double least = 0;  ///< where a logarithmic axis starts, if the range starts at 0
};

/// The values of the first parameter and of the second.
struct PlanePoint {
  double first = 0;
  double second = 0;
};

/// A part of the plane of two parameters in which the same things attract.
struct Region {
  std::vector<Attractor> attractors;  ///< without branches
  /// Closed lines, with the region on their left: its border first, then those of its holes.
  std::vector<std::vector<PlanePoint>> outlines;
  bool is_approximate = false;  ///< whether some of its border lies on no curve
  PlanePoint inside;
  /// Of each branch that passes `inside`, stable or not, the computed solution nearest to that.
  std::vector<Solution> solutions;
};

/// A variable that counts only up to whole turns.
struct Angle {
  std::string name;
  double period = 0;
  double start = 0;  ///< of the turn within which its values are given
};

/// A `forced` flow is periodic in time.
enum class Dynamics { flow, forced, map };

/// Points of a map's tori, chaos or longer stable orbits, at one value of the parameter.
struct Iterates {
  double parameter = 0;
  std::vector<Values> values;
};

enum class DoubtLevel {
  note,     ///< something was left out by design
  warning,  ///< a stable solution may be missing, a number may be wrong, or a branch failed
};

/// What a doubt is about.
enum class DoubtKind { attractor, point, branch, stability, accuracy };

/// Something that stays open, or was left out.
struct Doubt {
  DoubtLevel level = DoubtLevel::warning;
  DoubtKind kind = DoubtKind::accuracy;
  /// The stretches of the range that it concerns, ascending; one may be a single value. There are
  /// none if it is about the model or the options.
  std::vector<Range> where;
  std::vector<Range> second_where;  ///< the same for Diagram::second, if it concerns the plane
  std::optional<int> branch;        ///< a Branch::id, if it concerns just one
  std::string message;
  std::string remedy;  ///< what to try, if anything
};

struct Diagram {
  std::string name;  ///< the model's
  std::string description;
  std::vector<std::string> variables;
  std::vector<std::string> observables;
  std::string parameter;
  Range range;
  /// Branches of equilibria and cycles lie at this one's value in the model; curves span its range.
  std::optional<VariedParameter> second;

  std::vector<Branch> branches;
  std::vector<SpecialPoint> points;  ///< by increasing parameter
  std::vector<ConservedTotal> conserved;
  std::optional<SearchRecord> search;  ///< empty if there was no search
  /// The messages of the `doubts` that are warnings.
  std::vector<std::string> warnings;
  bool complete = true;  ///< false if the run was stopped

  /// They cover the range in order, without gaps. Empty if the run was stopped.
  std::vector<Regime> regimes;
  std::vector<IrregularAttractor> irregular;  ///< by increasing parameter
  /// The messages of the `doubts` that are notes.
  std::vector<std::string> notes;
  /// Variables that start at 0 or above and that the flow cannot take below it, though no domain
  /// says so. Solutions at which one of them is negative are of little interest.
  std::vector<std::string> nonnegative;

  /// What figures call some of the variables, observables and parameters, by their names.
  std::map<std::string, std::string> display_names;

  Scaling scaling;
  Scaling second_scaling;
  std::vector<Region> regions;  ///< with a second parameter and the search; the largest first

  Dynamics dynamics = Dynamics::flow;
  std::vector<Angle> angles;
  std::vector<Iterates> iterates;  ///< by increasing parameter

  std::vector<Doubt> doubts;

  std::vector<std::string> measures;
  /// With Options::sensitivity: the value of each parameter that does not follow from others.
  std::map<std::string, double> parameter_values;
};

}  // namespace furca
