#include "model/grid_totals.hpp"

#include <algorithm>
#include <cmath>

#include "expr/program.hpp"
#include "linalg/dense.hpp"
#include "linalg/pseudorandom.hpp"
#include "model/clock.hpp"
#include "model/formulas.hpp"
#include "model/gauss_grid.hpp"
#include "model/lookup.hpp"
#include "model/parameters.hpp"
#include "model/space.hpp"
#include "model/symbols.hpp"

namespace furca::model {
namespace {

// On this grid the integrals of gentle profiles' rates have only the rounding errors of their
// derivatives, which are about this share of their terms.
constexpr int fine_degree = 16;
constexpr double integral_error = 1e-11;
constexpr int boundary_steps = 12;

/// Where a variable of a grid lies.
struct GridPlace {
  Index owner = 0;  ///< the profile or the lumped variable
  double share = 0;
  double weight = 1;  ///< in the mean of its profile
};

std::vector<GridPlace> places_in(const Definition& model, int degree) {
  const GaussGrid grid(degree);
  const Vector& weights = grid.integration_weights();
  std::vector<GridPlace> places;
  for (Index owner = 0; places.size() < model.variables.size(); ++owner) {
    const bool is_profile = model.variables[places.size()].profile.has_value();
    if (!is_profile) places.push_back({owner});
    for (Index j = 0; j <= degree && is_profile; ++j)
      places.push_back({owner, grid.nodes()[j], weights[j]});
  }
  return places;
}

expr::Program rates_of_grid(const Definition& model) {
  std::vector<expr::NodeId> rates;
  rates.reserve(model.variables.size());
  for (const Variable& variable : model.variables) rates.push_back(variable.rate);
  return {model.graph, std::ssize(model.variables) + std::ssize(model.parameters) + 1, rates};
}

/// The rates of the means, for random profiles that meet the boundary conditions.
class MeanSampler {
 public:
  explicit MeanSampler(const Definition& fine)
      : model_(fine),
        places_(places_in(fine, fine_degree)),
        program_(rates_of_grid(fine)),
        evaluator_(program_) {
    for (Index i = 0; i < std::ssize(places_); ++i) {
      if (fine.variables[i].is_algebraic) ends_.push_back(i);
    }
  }

  [[nodiscard]] Index owner_count() const { return places_.back().owner + 1; }

  void sample(Vector& means, Vector& errors) {
    draw_profiles();
    const bool is_met = meet_conditions();
    means.setZero();
    errors.setZero();
    for (Index i = 0; i < std::ssize(places_); ++i) {
      if (places_[i].weight == 0) continue;
      const double term = is_met ? places_[i].weight * *evaluator_.output(i) : not_a_number;
      means[places_[i].owner] += term;
      errors[places_[i].owner] += integral_error * std::abs(term);
    }
  }

 private:
  void draw_profiles() {
    const Index count = std::ssize(places_);
    Vector sizes = Vector::Zero(owner_count());
    for (Index i = 0; i < count; ++i) {
      double& size = sizes[places_[i].owner];
      size = std::fmax(size, std::abs(model_.variables[i].initial.value_or(0)));
    }
    sizes_ = (sizes.array() > 0).select(sizes, 1);
    const Matrix terms = Matrix::NullaryExpr(sizes.size(), 3, [&] { return random_.next(); });
    for (Index i = 0; i < count; ++i) {
      const auto [owner, share, weight] = places_[i];
      const double bend = share * (terms(owner, 1) - share * terms(owner, 2));
      *evaluator_.input(i) = sizes_[owner] * (1 + terms(owner, 0) + bend / 2) / 2;
    }
    std::ranges::copy(general_parameters(model_, random_), evaluator_.input(count));
    *evaluator_.input(count + std::ssize(model_.parameters)) = random_.next();
  }

  /// Adds a cubic that has a value and a slope at that `end`, and neither at the other.
  void bend_at(Index end, double amount) {
    for (Index i = 0; i < std::ssize(places_); ++i) {
      if (places_[i].owner != places_[end].owner) continue;
      const double nearness = 1 - std::abs(places_[i].share - places_[end].share);
      *evaluator_.input(i) += amount * sizes_[places_[i].owner] * std::pow(nearness, 3);
    }
  }

  Vector residuals() {
    evaluator_.run();
    return Vector::NullaryExpr(std::ssize(ends_),
                               [&](Index k) { return *evaluator_.output(ends_[k]); });
  }

  /// By Newton's method, with differences.
  bool meet_conditions() {
    const double nudge = std::sqrt(integral_error);
    Vector step = residuals();
    for (int count = 0; count < boundary_steps && !ends_.empty(); ++count) {
      step = residuals();
      Matrix slopes(step.size(), step.size());
      for (Index k = 0; k < step.size(); ++k) {
        bend_at(ends_[k], nudge);
        slopes.col(k) = (step - residuals()) / nudge;
        bend_at(ends_[k], -nudge);
      }
      linalg::DenseSolver solver;
      if (!solver.factor(slopes)) return false;
      solver.solve(step);
      for (Index k = 0; k < step.size(); ++k) bend_at(ends_[k], step[k]);
      if (step.norm() < integral_error) break;
    }
    evaluator_.run();
    return step.norm() < integral_error;
  }

  const Definition& model_;
  std::vector<GridPlace> places_;
  expr::Program program_;
  expr::Evaluator<double> evaluator_;
  std::vector<Index> ends_;  // the variables of the boundary conditions
  Vector sizes_;
  Pseudorandom random_;
};

std::vector<Conservation> totals_in_space(const Definition& model, const Options& options) {
  Definition fine = model.space->on_grid(fine_degree, options);
  // Further parameters are time and lumped variables, which the options have frozen.
  for (std::size_t k = fine.parameters.size(); k < model.parameters.size(); ++k) {
    const Parameter& frozen = model.parameters[k];
    const auto i = find_variable(fine, frozen.name);
    if (frozen.name == model.time_name) {
      make_time_a_parameter(fine);
    } else if (i && !fine.variables[*i].profile) {
      freeze_variable(fine, *i, frozen.value);
    } else {
      return {};
    }
  }
  for (std::size_t k = 0; k < fine.parameters.size(); ++k) {
    fine.parameters[k].value = model.parameters[k].value;
    if (model.parameters[k].formula == expr::no_node) fine.parameters[k].formula = expr::no_node;
  }
  fine.continuation = model.continuation;
  fine.second = model.second;
  expand_formulas(fine);
  MeanSampler sampler(fine);
  return find_conservations([&](Vector& means, Vector& errors) { sampler.sample(means, errors); },
                            Vector::Ones(sampler.owner_count()));
}

}  // namespace

void find_totals_in_space(Definition& model, const Options& options) {
  const std::vector<GridPlace> places = places_in(model, model.grid_degree);
  for (const auto& [dependent, weights] : totals_in_space(model, options)) {
    double middle = 0;
    for (const GridPlace& place : places)
      middle = std::max(middle, place.owner == dependent ? place.weight : 0);
    for (std::size_t i = 0; i < places.size(); ++i)
      model.variables[i].total_weights.push_back(weights[places[i].owner] * places[i].weight /
                                                 middle);
  }
}

std::vector<Conservation> totals_of_grid(const Definition& model) {
  const Index count = std::ssize(model.variables);
  std::vector<Conservation> totals(model.variables[0].total_weights.size(),
                                   {0, Vector::Zero(count)});
  for (Index i = 0; i < count; ++i) {
    const std::vector<double>& own = model.variables[i].total_weights;
    const bool is_in_one = std::ranges::count(own, 0.0) + 1 == std::ssize(own);
    for (std::size_t k = 0; k < own.size(); ++k) {
      totals[k].weights[i] = own[k];
      if (own[k] == 1 && is_in_one) totals[k].dependent = i;
    }
  }
  return totals;
}

}  // namespace furca::model
