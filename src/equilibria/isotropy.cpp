#include "equilibria/isotropy.hpp"

#include <map>
#include <numbers>
#include <set>

#include "equilibria/eigenpair.hpp"
#include "equilibria/problem.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/sliding.hpp"

namespace furca::equilibria {
namespace {

// The actions are exact but for the errors of the modes, and different ones differ by far more.
constexpr double action_error = 1e-4;

Index rank_of(const Eigen::MatrixXcd& projector) {
  return std::lround(projector.trace().real());
}

/// The limit of alternating projections, by squaring.
Eigen::MatrixXcd intersection_of(const Eigen::MatrixXcd& a, const Eigen::MatrixXcd& b) {
  Eigen::MatrixXcd both = a.lazyProduct(b).eval().lazyProduct(a);
  for (double power = 1; power * action_error < 1; power *= 2) both = both.lazyProduct(both).eval();
  return both;
}

/// Projectors, each known by one number.
class SpaceSet {
 public:
  explicit SpaceSet(Index size) {
    Pseudorandom random;
    probe_ = ComplexVector::NullaryExpr(
        size, [&] { return Complex(random.off_zero(), random.off_zero()); });
  }

  /// Returns whether it is new.
  bool add(const Eigen::MatrixXcd& projector) {
    const double key = projector.lazyProduct(probe_).squaredNorm();
    const auto is_it = [&](const auto& entry) {
      return (entry.second - projector).norm() < action_error;
    };
    if (std::any_of(known_.lower_bound(key - action_error), known_.upper_bound(key + action_error),
                    is_it))
      return false;
    known_.emplace(key, projector);
    return true;
  }

 private:
  ComplexVector probe_;
  std::multimap<double, Eigen::MatrixXcd> known_;
};

/// The length of the cycle of `symmetry` through component `first`.
Index cycle_length(const model::Symmetry& symmetry, Index first) {
  Index length = 1;
  for (Index i = symmetry.places[first]; i != first; i = symmetry.places[i]) ++length;
  return length;
}

/// By Gram and Schmidt.
void make_orthonormal(Eigen::MatrixXcd& modes) {
  for (Index k = 0; k < modes.cols(); ++k) {
    for (Index earlier = 0; earlier < k; ++earlier)
      modes.col(k) -= modes.col(earlier).dot(modes.col(k)) * modes.col(earlier);
    modes.col(k).normalize();
  }
}

}  // namespace

CriticalSpace critical_space_at(const model::ScaledSystem& scaled,
                                const model::FieldEvaluator& evaluator, const Vector& state,
                                double error, double frequency, Index multiplicity, Index neutral) {
  model::Subgroup subgroup = model::symmetries_of(
      scaled, state,
      std::max(continuation::Tuning{}.noise_floor, continuation::error_margin * error));
  if (frequency != 0) neutral = 0;
  if (subgroup.size() < 2 && neutral == 0) multiplicity = 0;
  // Seen from a little way off, the neutral modes are as near as the critical ones.
  const Complex shift(neutral > 0 ? 2 * neutral_rate(evaluator) : 0, frequency);
  Eigen::MatrixXcd modes(state.size(), multiplicity + neutral);
  for (Index k = 0; k < modes.cols(); ++k) {
    modes.col(k) = eigenpair_of(evaluator, scaled.scales, shift, static_cast<int>(k))
                       .right.cwiseQuotient(scaled.scales);
  }
  if (frequency == 0) modes = modes.real().cast<Complex>();
  if (neutral > 0) {
    Matrix slides = model::motions_at(scaled, state);
    if (slides.cols() == 0) slides = model::least_turn_at(scaled, state);
    const Index count = std::min(neutral, slides.cols());
    make_orthonormal(modes);
    const Eigen::MatrixXcd shares =
        modes.adjoint().lazyProduct(slides.leftCols(count).cast<Complex>());
    modes.leftCols(count) = modes.lazyProduct(shares).eval();
    make_orthonormal(modes);
  }
  return {std::move(subgroup), modes.rightCols(multiplicity),
          frequency == 0 ? CriticalSpace::Shifts::none : CriticalSpace::Shifts::any};
}

CriticalSpace::CriticalSpace(model::Subgroup subgroup, Eigen::MatrixXcd modes, Shifts shifts)
    : subgroup_(std::move(subgroup)), basis_(std::move(modes)), shifts_(shifts) {
  const Index multiplicity = basis_.cols();
  if (multiplicity == 0 || subgroup_.empty()) return;
  make_orthonormal(basis_);
  double squared_characters = 0;
  for (const model::Symmetry* symmetry : subgroup_) {
    Square& action = actions_.emplace_back(multiplicity, multiplicity);
    for (Index k = 0; k < multiplicity; ++k)
      action.col(k) = basis_.adjoint().lazyProduct(symmetry->of(ComplexVector(basis_.col(k))));
    if (!(std::abs(action.squaredNorm() / static_cast<double>(multiplicity) - 1) < action_error))
      return;
    squared_characters += std::norm(action.trace());
  }
  is_irreducible_ = std::lround(squared_characters / static_cast<double>(subgroup_.size())) == 1;
}

bool CriticalSpace::keeps(const Vector& direction) const {
  return std::ranges::all_of(subgroup_, [&](const model::Symmetry* symmetry) {
    return (symmetry->of(direction) - direction).norm() <
           action_error * std::max(1.0, direction.norm());
  });
}

// The mean of an action's powers projects onto what it fixes. A cycle may be shifted in time too.
std::vector<CriticalSpace::Square> CriticalSpace::fixed_spaces() const {
  const Index size = basis_.cols();
  std::vector<Square> spaces;
  SpaceSet known(size);
  for (std::size_t k = 0; k < actions_.size(); ++k) {
    const int order = model::order_of(*subgroup_[k]);
    std::vector<Square> powers{Square::Identity(size, size)};
    while (std::ssize(powers) < order) powers.emplace_back(powers.back().lazyProduct(actions_[k]));
    for (int shift = 0; shift < order; ++shift) {
      if (shift > 0 && !oscillates() && !(shifts_ == Shifts::half && 2 * shift == order)) continue;
      const Complex turn = std::polar(1.0, 2 * std::numbers::pi * shift / order);
      Square projector = Square::Zero(size, size);
      Complex factor = 1.0 / order;
      for (const Square& power : powers) projector += std::exchange(factor, factor * turn) * power;
      if (rank_of(projector) > 0 && known.add(projector)) spaces.push_back(std::move(projector));
    }
  }
  return spaces;
}

std::vector<CriticalSpace::Axis> CriticalSpace::axes() const {
  if (!is_irreducible_) return {};
  const std::vector<Square> simple = fixed_spaces();
  SpaceSet known(basis_.cols());
  std::vector<Square> classes;
  const auto add = [&](const Square& space) {
    if (rank_of(space) == 0 || !known.add(space)) return;
    for (const Square& action : actions_)
      known.add(action.lazyProduct(space).eval().lazyProduct(action.adjoint()));
    classes.push_back(space);
  };
  std::ranges::for_each(simple, add);
  std::vector<Axis> found;
  // The list grows as it is read.
  std::size_t next = 0;
  while (next < classes.size()) {
    const Square space = classes[next++];
    if (rank_of(space) == 1) {
      found.push_back(axis_of(space));
    } else if (rank_of(space) < basis_.cols()) {
      for (const Square& other : simple) add(intersection_of(space, other));
    }
  }
  return found;
}

CriticalSpace::Axis CriticalSpace::axis_of(const Square& projector) const {
  Index longest = 0;
  projector.colwise().squaredNorm().maxCoeff(&longest);
  const ComplexVector line = projector.col(longest).normalized();
  const ComplexVector rough = basis_.lazyProduct(line);
  // The mean of its images has the symmetry exactly.
  ComplexVector mode = ComplexVector::Zero(rough.size());
  bool rotates = false;
  for (std::size_t k = 0; k < actions_.size(); ++k) {
    const Complex factor = line.dot(actions_[k].lazyProduct(line));
    if (std::abs((shifts_ == Shifts::none ? factor.real() : std::abs(factor)) - 1) > action_error)
      continue;
    mode += std::conj(factor) * subgroup_[k]->of(rough);
    rotates = rotates || std::abs(factor.imag()) > action_error;
  }
  std::string words = pattern();
  if (oscillates() && basis_.cols() > 1)
    words = (rotates ? "rotating wave" : "standing wave") + (words.empty() ? "" : ", " + words);
  return {mode.normalized(), std::move(words)};
}

std::string CriticalSpace::pattern() const {
  if (!is_irreducible_) return "";
  // On a ring, the shift is what takes a cell round all others, by way of the next one.
  Index cell = 0;
  std::set<Index> cells;
  for (; cell < basis_.rows() && cells.size() < 2; ++cell) {
    cells.clear();
    for (const model::Symmetry* symmetry : subgroup_) cells.insert(symmetry->places[cell]);
  }
  if (cells.size() < 2) return "";
  --cell;
  std::optional<std::size_t> shift;
  bool is_uniform = true;
  for (std::size_t k = 0; k < subgroup_.size(); ++k) {
    const model::Symmetry& symmetry = *subgroup_[k];
    if (std::ranges::count(symmetry.signs, -1) > 0) continue;
    is_uniform = is_uniform && std::abs(actions_[k](0, 0) - 1.0) < action_error;
    if (cycle_length(symmetry, cell) == std::ssize(cells) &&
        (!shift || symmetry.places[cell] < subgroup_[*shift]->places[cell]))
      shift = k;
  }
  if (!shift || basis_.cols() > 2) return "";
  if (is_uniform) return oscillates() ? "in phase" : "uniform";
  const double cosine = actions_[*shift].trace().real() / static_cast<double>(basis_.cols());
  const long waves = std::lround(std::acos(std::clamp(cosine, -1.0, 1.0)) / (2 * std::numbers::pi) *
                                 static_cast<double>(cells.size()));
  if (2 * waves == std::ssize(cells) && oscillates()) return "antiphase";
  return cells.size() == 2 ? "" : "mode " + std::to_string(waves);
}

}  // namespace furca::equilibria
