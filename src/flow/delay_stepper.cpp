#include "flow/delay_stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace furca::flow {
namespace {

// Newton's method is done when what is left is this share of the error allowed.
constexpr double stage_accuracy = 0.01;
constexpr int most_stage_iterations = 7;
// The next step aims a little short, and differs from the last by no more than these factors.
constexpr double length_aim = 0.9;
constexpr double shortest_next = 0.2;
constexpr double longest_next = 4;

}  // namespace

DelayStepper::DelayStepper(const model::Field& unfolded, std::vector<Index> components,
                           const linalg::Tableau& radau)
    : tableau_(&radau),
      evaluator_(unfolded),
      components_(std::move(components)),
      dimension_(unfolded.dimension() - std::ssize(components_)),
      point_(unfolded.dimension()),
      changes_(dimension_, radau.stages),
      entries_(unfolded.pattern().size(), radau.stages),
      residuals_(dimension_ * radau.stages) {}

void DelayStepper::prepare(const VectorView& parameters, const VectorView& delays,
                           const Vector& lower_bounds) {
  evaluator_.set_parameters(parameters);
  delays_ = delays.cwiseMax(0);
  lower_bounds_.resize(point_.size());
  lower_bounds_ << lower_bounds, lower_bounds(components_);
}

void DelayStepper::place(const History& history, const Vector& start, Index stage,
                         bool is_bounded) {
  point_.head(dimension_) = start + changes_.col(stage);
  const double way = tableau_->nodes[stage] * length_;
  for (Index k = 0; k < delays_.size(); ++k) {
    const Index i = components_[k];
    double& lag = point_[dimension_ + k];
    if (way <= delays_[k]) {
      lag = history.at(i, (history.end() + way) * (1 - time_blur) - delays_[k]);
      continue;
    }
    const auto row = tableau_->values_at((way - delays_[k]) / length_);
    lag = start[i];
    for (Index j = 0; j < tableau_->stages; ++j) lag += row[j] * changes_(i, j);
  }
  if (is_bounded) point_ = point_.cwiseMax(lower_bounds_);
}

bool DelayStepper::evaluate_start(const History& history, const Vector& start) {
  point_.head(dimension_) = start;
  for (Index k = 0; k < delays_.size(); ++k) {
    const double time = history.end() * (1 + time_blur) - delays_[k];
    point_[dimension_ + k] =
        time < history.end() ? history.at(components_[k], time) : start[components_[k]];
  }
  point_ = point_.cwiseMax(lower_bounds_);
  evaluator_.choose_modes_ahead(point_);
  return evaluator_.evaluate(point_);
}

double DelayStepper::pace(const History& history, const Vector& start, const Vector& allowed) {
  if (!evaluate_start(history, start)) return not_a_number;
  return evaluator_.rate().head(dimension_).cwiseQuotient(allowed).lpNorm<Eigen::Infinity>();
}

void DelayStepper::write_jacobian(Index stage) {
  const Index n = dimension_;
  // A root has no derivative at 0, and Newton's method must do without.
  entries_.col(stage) = evaluator_.entries().array().isFinite().select(evaluator_.entries(), 0);
  for (Index l = 0; l < tableau_->stages; ++l)
    system_.block(stage * n, l * n, n, n).diagonal().array() += tableau_->slopes[stage][l];
  const double* entry = &entries_(0, stage);
  for (const auto& [row, column] : evaluator_.field().pattern()) {
    const double gain = length_ * *entry++;
    if (column < n) {
      system_(stage * n + row, stage * n + column) -= gain;
    } else if (const double share = tableau_->nodes[stage] - delays_[column - n] / length_;
               share > 0) {
      const auto weights = tableau_->values_at(share);
      for (Index l = 0; l < tableau_->stages; ++l)
        system_(stage * n + row, l * n + components_[column - n]) -= gain * weights[l];
    }
  }
}

bool DelayStepper::write_residuals(const History& history, const Vector& start,
                                   bool is_linearised) {
  const Index n = dimension_;
  if (is_linearised) system_.setZero(residuals_.size(), residuals_.size());
  for (Index j = 0; j < tableau_->stages; ++j) {
    place(history, start, j, true);
    evaluator_.choose_modes(point_);
    if (is_linearised) {
      evaluator_.linearise(point_);
      write_jacobian(j);
    } else {
      evaluator_.evaluate(point_);
    }
    for (Index i = 0; i < n; ++i) {
      double& residual = residuals_[j * n + i] = length_ * evaluator_.rate()[i];
      for (Index l = 0; l < tableau_->stages; ++l)
        residual -= tableau_->slopes[j][l] * changes_(i, l);
    }
  }
  return residuals_.allFinite() && (!is_linearised || solver_.factor(system_));
}

double DelayStepper::attempt(const History& history, const Vector& start, double length,
                             const Vector& allowed) {
  const Index m = tableau_->stages;
  length_ = length;
  for (Index j = 0; j < m; ++j)
    history.extrapolate(history.end() + tableau_->nodes[j] * length, &changes_(0, j));
  double earlier = 0;
  for (int iteration = 0;; ++iteration) {
    if (iteration == most_stage_iterations || !write_residuals(history, start, iteration == 0))
      return not_a_number;
    solver_.solve(residuals_);
    const auto correction = residuals_.reshaped(dimension_, m);
    changes_ += correction;
    const double size = (correction.array().colwise() / allowed.array()).abs().maxCoeff();
    if (size <= stage_accuracy || square(size) < stage_accuracy * (earlier - size)) break;
    if (iteration > 0 && !(size < earlier)) return not_a_number;
    earlier = size;
  }

  if (!history.is_unbroken() && !evaluate_start(history, start)) return not_a_number;
  const auto slopes = tableau_->slopes_at(0);
  double worst = 0;
  for (Index i = 0; i < dimension_; ++i) {
    double corner = -length * (history.is_unbroken() ? history.rate_at(i, history.end())
                                                     : evaluator_.rate()[i]);
    for (Index j = 0; j < m; ++j) corner += slopes[j] * changes_(i, j);
    worst = std::max(worst, std::abs(corner) / allowed[i]);
  }
  // Markov's inequality relates a polynomial's slope at an end to its size.
  return worst / static_cast<double>(m * m);
}

double DelayStepper::next_length(double error) const {
  if (std::isnan(error)) return length_ * shortest_next;
  return length_ *
         std::clamp(length_aim * std::pow(error, -1 / static_cast<double>(tableau_->stages + 1)),
                    shortest_next, longest_next);
}

void DelayStepper::accept(History& history, Vector& state, Vector& rates) const {
  const Index last = tableau_->stages - 1;
  history.add(length_, state, changes_);
  state = (state + changes_.col(last)).cwiseMax(lower_bounds_.head(dimension_));
  rates.setZero(dimension_);
  for (Index j = 0; j <= last; ++j) rates += tableau_->slopes[last][j] / length_ * changes_.col(j);
}

void DelayStepper::accept_perturbation(History& own, Vector& perturbation) {
  changes_.setZero();
  residuals_.setZero();
  for (Index j = 0; j < tableau_->stages; ++j) {
    place(own, perturbation, j, false);
    const double* entry = &entries_(0, j);
    for (const auto& [row, column] : evaluator_.field().pattern())
      residuals_[j * dimension_ + row] += length_ * *entry++ * point_[column];
  }
  solver_.solve(residuals_);
  changes_ = residuals_.reshaped(dimension_, tableau_->stages);
  own.add(length_, perturbation, changes_);
  perturbation += changes_.col(tableau_->stages - 1);
}

}  // namespace furca::flow
