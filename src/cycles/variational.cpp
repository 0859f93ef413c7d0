#include "cycles/variational.hpp"

#include <algorithm>
#include <cmath>

namespace furca::cycles {
namespace {

// Stiffness lowers the method's order, which the few intervals of a small cycle would show.
constexpr double fewest_pieces = 32;
constexpr double thorough_pieces = 1000;
// Beyond the first dimension, eigenvalues at a mesh point cost as much as the second number of
// pieces.
constexpr Index largest_analysed_dimension = 12;
constexpr double pieces_per_analysis = 8;
constexpr double most_pieces = 10000;
// A mode that grows by less than this power of e cannot make up for damping that was too weak.
constexpr double harmless_growth = 10;
// Within one interval, a mode dies at once, or explodes, if it changes by these powers of e.
constexpr double instant_decay = 20;
constexpr double explosive_growth = 40;
// Pieces for each power of e that a mode can grow.
constexpr double pieces_per_growth = 1.5;

}  // namespace

Variational::Variational(const model::Field& field, const Tableau& tableau)
    : radau_(&Tableau::radau(tableau.stages)),
      evaluator_(field),
      condenser_(field, *radau_),
      responses_(condenser_.rows() * condenser_.columns()),
      rises_(condenser_.rows()),
      map_(field.dimension(), field.dimension()) {}

double Variational::lasting_modes(const Piecewise& layout, const Vector& x, Vector& stiffness) {
  const double duration = std::exp(x[layout.scalars - 1]);
  evaluator_.set_parameters(x.head(layout.scalars - 1));
  const Index count = layout.intervals();
  Eigen::MatrixXcd rates(layout.dimension, count);
  linalg::Spectrum spectrum;
  for (Index i = 0; i < count; ++i) {
    evaluator_.linearise(x.segment(layout.point(i), layout.dimension));
    linalg::compute_eigenvalues(evaluator_.jacobian(), spectrum);
    if (spectrum.exponents.empty()) return infinity;
    rates.col(i) = Eigen::Map<const ComplexVector>(spectrum.exponents.data(), layout.dimension);
  }
  const auto time_of = [&](Index i) {
    return duration * ((*layout.mesh)[i + 1] - (*layout.mesh)[i]);
  };
  // The Radau method damps a mode that explodes on every interval, and so leaves the others right.
  Index first = 0;
  for (; first + 2 < layout.dimension; ++first) {
    double total = 0;
    double least = infinity;
    for (Index i = 0; i < count; ++i) {
      total += rates(first, i).real() * time_of(i);
      least = std::min(least, rates(first, i).real() * time_of(i));
    }
    if (!(least > explosive_growth)) break;
    exploding_.push_back(total);
  }
  double growth = 0;
  for (Index i = 0; i < count; ++i) growth += std::max(0.0, rates(first, i).real()) * time_of(i);

  stiffness.setZero(count);
  for (Index mode = first; mode < layout.dimension; ++mode) {
    // One that decays by about as much as it can grow back must be resolved all the way round.
    double total = 0;
    for (Index i = 0; i < count; ++i) total += rates(mode, i).real() * time_of(i);
    const bool is_balanced = growth > harmless_growth && total > -2 * growth;
    for (Index i = 0; i < count; ++i) {
      for (const Complex rate : {rates(mode, i), rates(mode, (i + 1) % count)}) {
        if (is_balanced || rate.real() * time_of(i) > -instant_decay)
          stiffness[i] = std::max(stiffness[i], std::abs(rate) * time_of(i));
      }
    }
  }
  return growth;
}

bool Variational::subdivide(const Piecewise& layout, const Vector& x, const Request& request,
                            bool& may_regrow) {
  const bool is_thorough = request.effort == Effort::thorough;
  const double resolved = static_cast<double>(radau_->stages) / (is_thorough ? 2 : 1);
  counts_ = *request.stiffness / resolved;
  const double wanted = counts_.sum();
  double budget = std::max(fewest_pieces, static_cast<double>(layout.intervals()));
  may_regrow = false;
  exploding_.clear();
  if (wanted > 2 * budget) {
    Vector lasting = *request.liveliness;
    const bool is_analysed = layout.dimension <= largest_analysed_dimension ||
                             lasting.mean() > pieces_per_analysis * resolved;
    const double growth = is_analysed ? lasting_modes(layout, x, lasting) : 0;
    // A mode that is damped by more than any can grow stays negligible.
    if (growth > harmless_growth) budget = std::max(budget, pieces_per_growth * growth);
    // Shorter pieces would bring an exploding mode to the method's pole.
    if (!exploding_.empty()) budget = 0;
    if (is_thorough && exploding_.empty()) budget = std::max(budget, thorough_pieces);
    may_regrow = budget > most_pieces && wanted > most_pieces;
    budget = std::min(budget, most_pieces);
    counts_ = (counts_ * std::min(1.0, budget / wanted)).cwiseMax(lasting / resolved);
    if (!(counts_.sum() < 2 * most_pieces)) return false;
  }
  pieces_.clear();
  for (Index i = 0; i < layout.intervals(); ++i) {
    const double count = std::max(1.0, std::ceil(counts_[i]));
    for (Index k = 0; k < static_cast<Index>(count); ++k) {
      pieces_.push_back({i, static_cast<double>(k) / count, 1 / count});
    }
  }
  return true;
}

void Variational::condense_group(const Piecewise& layout, const Vector& x, Index first) {
  const Index n = layout.dimension;
  const Index m = radau_->stages;
  const Index count = std::min(lanes, std::ssize(pieces_) - first);
  const double duration = std::exp(x[layout.scalars - 1]);
  Pack durations{};
  Pack begins{};
  Pack lengths{};
  for (Index lane = 0; lane < lanes; ++lane) {
    const auto [i, from, length] = pieces_[first + std::min(lane, count - 1)];
    durations[lane] = duration * length * ((*layout.mesh)[i + 1] - (*layout.mesh)[i]);
    begins[lane] = from;
    lengths[lane] = length;
    for (Index k = 0; k < n; ++k) {
      const double start = condenser_.starts()[k][lane] = x[layout.point(i) + k];
      for (Index j = 0; j < m; ++j)
        rises_[k * m + j][lane] = x[layout.stages(i) + (k * m + j) * lanes] - start;
    }
  }
  for (Index j = 0; j < m; ++j) {
    const auto row = layout.tableau->values_at(begins + lengths * radau_->nodes[j]);
    for (Index k = 0; k < n; ++k) {
      Pack value = condenser_.starts()[k];
      for (Index l = 0; l < m; ++l) value += row[l] * rises_[k * m + l];
      condenser_.stages()[k * m + j] = value;
    }
  }
  condenser_.condense(durations, responses_.data());
  for (Index lane = 0; lane < count; ++lane) {
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j)
        map_(i, j) = condenser_.end_responses()[i * condenser_.columns() + j][lane];
    }
    floquet_.set_map(first + lane, map_.data(), n);
  }
}

double Variational::multipliers(const Piecewise& layout, const Vector& x, const Request& request,
                                linalg::Spectrum& spectrum) {
  bool may_regrow = false;
  if (!subdivide(layout, x, request, may_regrow)) {
    spectrum.exponents.clear();
    return 0;
  }

  // The polynomial's slope, since a stiff field would magnify the error of the orbit.
  directions_.resize(layout.dimension, std::ssize(pieces_));
  for (Index piece = 0; piece < directions_.cols(); ++piece) {
    const Index i = pieces_[piece].interval;
    const auto row = layout.tableau->slopes_at(pieces_[piece].from);
    for (Index k = 0; k < layout.dimension; ++k) {
      directions_(k, piece) =
          layout.combine(x, i, k, row) / ((*layout.mesh)[i + 1] - (*layout.mesh)[i]);
    }
  }
  floquet_.begin(directions_);
  condenser_.set_parameters(x.data());
  for (Index first = 0; first < directions_.cols(); first += lanes)
    condense_group(layout, x, first);
  floquet_.finish(request.log_volume, request.effort, spectrum, exploding_);
  // Too little damping can only make a multiplier too large.
  if (may_regrow && spectrum.unstable_count() > 0) spectrum.exponents.clear();
  return static_cast<double>(pieces_.size());
}

}  // namespace furca::cycles
