#include "model/evaluator.hpp"

#include <cassert>

#include "linalg/pseudorandom.hpp"

#include <algorithm>
#include <cmath>

namespace furca::model {
namespace {

// As shares: a move to a general point, and by how much a rate that jumps differs at least.
constexpr double general_move = 1e-3;
constexpr double jump_share = 1e-9;

/// Copies `count` outputs, from number `first` on, and returns whether they are finite.
bool read(const expr::Evaluator<double>& evaluator, Index first, Index count, double* target) {
  double sum_of_zeros = 0;
  for (Index k = 0; k < count; ++k) {
    target[k] = *evaluator.output(first + k);
    sum_of_zeros += 0 * target[k];
  }
  return sum_of_zeros == 0;
}

}  // namespace

FieldEvaluator::FieldEvaluator(const Field& field)
    : field_(&field),
      parameters_(Vector::Zero(field.parameter_count())),
      modes_(Vector::Ones(field.system().surface_count())),
      sides_(modes_),
      rate_evaluator_(field.rates()),
      linearisation_evaluator_(field.linearisation()),
      surface_evaluator_(field.surfaces()),
      gradient_evaluator_(field.surface_gradients()),
      quantity_evaluator_(field.quantities()),
      limits_(field.graph(), field.formulas(), static_cast<std::size_t>(field.dimension())),
      rate_(field.dimension()),
      by_parameters_(field.dimension(), field.parameter_count()),
      entries_(std::ssize(field.pattern())),
      surfaces_(2 * modes_.size()),
      gradients_(modes_.size(), field.dimension() + field.parameter_count()) {
  if (field.unfolded() != nullptr) unfolded_.emplace_back(*field.unfolded());
}

void FieldEvaluator::linearise_unfolded(const VectorView& at) {
  FieldEvaluator& unfolded = unfolded_[0];
  const std::vector<Lag>& lags = field_->system().lags();
  unfolded.set_parameters(parameters_);
  unfolded.set_modes((modes_.array() == on_border).select(sides_, modes_));
  unfolded.linearise(Vector::NullaryExpr(unfolded.rate_.size(), [&](Index i) {
    return at[i < at.size() ? i : lags[i - at.size()].component];
  }));
}

void FieldEvaluator::set_inputs(expr::Evaluator<double>& evaluator, const VectorView& at) const {
  assert(at.size() == rate_.size());
  double* input = evaluator.input(0);
  for (Index i = 0; i < at.size(); ++i) *input++ = at[i];
  for (Index i = 0; i < parameters_.size(); ++i) *input++ = parameters_[i];
  for (Index i = 0; i < modes_.size(); ++i) *input++ = modes_[i];
}

void FieldEvaluator::run(expr::Evaluator<double>& evaluator, const VectorView& at) {
  set_inputs(evaluator, at);
  evaluator.run();
}

bool FieldEvaluator::choose_plain_modes(const VectorView& at, Index first) {
  // A surface may depend on earlier modes, so each pass settles one more level of nesting.
  bool changed = true;
  for (Index pass = first; pass < modes_.size() && changed; ++pass) {
    surfaces(at);
    changed = false;
    for (Index k = first; k < modes_.size(); ++k) {
      const double mode = plain_mode(surfaces_[k], field_->system().has_border(k));
      changed = changed || mode != modes_[k];
      modes_[k] = mode;
    }
  }
  return is_on_any_border();
}

void FieldEvaluator::leave_border(Index surface, double mode, const VectorView& at) {
  modes_[surface] = mode;
  choose_plain_modes(at, surface + 1);
}

void FieldEvaluator::choose_modes_ahead(const VectorView& at, double sense) {
  const Index count = modes_.size();
  // One that leaves its border may drive an earlier one off too.
  for (bool has_left = choose_plain_modes(at); has_left;) {
    has_left = false;
    for (Index k = 0; k < count; ++k) {
      const double rate = is_on_border(k) ? sense * surfaces(at)[count + k] : 0;
      if (rate == 0) continue;
      leave_border(k, rate < 0 ? 0 : 1, at);
      has_left = true;
    }
  }
}

void FieldEvaluator::choose_modes(const VectorView& at) {
  if (!choose_plain_modes(at)) return;
  sides_.setOnes();
  for (Index k = 0; k < modes_.size(); ++k) {
    if (is_on_border(k) && !has_lasting_jump(k, at)) leave_border(k, 1, at);
  }
}

bool FieldEvaluator::has_lasting_jump(Index surface, const VectorView& at) {
  const Index n = at.size();
  const Vector gradient = surface_gradients(at).row(surface);
  // It is constant here, as the difference of a `floor` and a whole number is.
  if (gradient.isZero(0)) return true;
  const auto rests = [&](const VectorView& state) {
    return surfaces(state)[surface] == 0 && surfaces_[modes_.size() + surface] == 0;
  };
  if (!rests(at)) return false;

  // It must also rest at a general point of the surface, and at general parameters.
  std::vector<Index> zeros;
  for (Index i = 0; i < n; ++i) {
    if (field_->chart()[i].value(at[i]) == 0) zeros.push_back(i);
  }
  zeros = field_->system().invariant_subset(zeros);
  Pseudorandom random;
  const auto general = [&](double value) {
    return value + general_move * random.between(1, 2) * (value != 0 ? value : 1);
  };
  Vector state = at;
  for (Index i = 0; i < n; ++i) {
    if (gradient[i] == 0 && !std::ranges::binary_search(zeros, i)) state[i] = general(at[i]);
  }
  const Vector parameters = parameters_;
  for (double& parameter : parameters_) parameter = general(parameter);
  bool jumps = false;
  bool lasts = rests(state) && evaluate(state);
  if (lasts) {
    const Vector plain = rate_;
    for (const double side : {0.0, 1.0}) {
      modes_[surface] = side;
      evaluate(state);
      // A jump that pushes across the surface, as a relay's does, leaves no linearisation to go by.
      lasts = lasts && rests(state) && rate_(zeros).isZero(0);
      jumps = jumps || ((rate_ - plain).array().abs() > jump_share * plain.array().abs()).any();
    }
    modes_[surface] = on_border;
  }
  parameters_ = parameters;
  return jumps && lasts;
}

bool FieldEvaluator::evaluate(const VectorView& at) {
  run(rate_evaluator_, at);
  return read(rate_evaluator_, 0, rate_.size(), rate_.data());
}

bool FieldEvaluator::linearise(const VectorView& at) {
  if (!unfolded_.empty()) linearise_unfolded(at);
  auto& evaluator = linearisation_evaluator_;
  run(evaluator, at);
  const Index n = rate_.size();
  const bool rate_is_finite = read(evaluator, 0, n, rate_.data());
  const bool slope_is_finite = read(evaluator, n, by_parameters_.size(), by_parameters_.data());
  const bool are_finite =
      read(evaluator, n + by_parameters_.size(), entries_.size(), entries_.data());
  return (is_on_any_border() ? take_sides(at) : are_finite) && rate_is_finite && slope_is_finite;
}

bool FieldEvaluator::take_sides(const VectorView& at) {
  border_entries_ = entries_;
  const Vector modes = modes_;
  modes_ = (modes.array() == on_border).select(sides_, modes);
  run(linearisation_evaluator_, at);
  modes_ = modes;
  const Index first = rate_.size() + by_parameters_.size();
  const auto& pattern = field_->pattern();
  surface_gradients(at);
  // Along a border the derivatives stay those of the plain value, which holds there.
  for (Index surface = 0; surface < modes_.size(); ++surface) {
    if (!is_on_border(surface)) continue;
    const auto normal = gradients_.row(surface);
    Vector excess = Vector::Zero(rate_.size());
    Vector weight = excess;
    for (Index k = 0; k < entries_.size(); ++k) {
      const auto [row, column] = pattern[k];
      if (normal[column] == 0) continue;
      excess[row] += (*linearisation_evaluator_.output(first + k) - entries_[k]) * normal[column];
      weight[row] += square(normal[column]);
    }
    for (Index k = 0; k < entries_.size(); ++k) {
      const auto [row, column] = pattern[k];
      if (normal[column] != 0) entries_[k] += excess[row] / weight[row] * normal[column];
    }
  }
  return entries_.allFinite();
}

bool FieldEvaluator::take_limits(const VectorView& at, double sense) {
  std::vector<double> symbols(at.begin(), at.end());
  symbols.insert(symbols.end(), parameters_.begin(), parameters_.end());
  symbols.insert(symbols.end(), modes_.begin(), modes_.end());
  const auto fill = [&](Vector& rates) {
    return limits_.fill_rates(symbols, {rates.data(), static_cast<std::size_t>(rates.size())},
                              sense);
  };
  const Vector plain = rate_;
  if (rate_.allFinite() || !at.allFinite() || !fill(rate_)) return false;
  // What rests on a surface, as v in v/abs(v) does at 0, must have that limit in both pieces.
  const Index count = modes_.size();
  const Vector levels = count > 0 ? surfaces(at) : Vector();
  for (Index k = 0; k < count; ++k) {
    if (levels[k] != 0 || levels[count + k] != 0) continue;
    double& mode = *(symbols.end() - count + k);
    for (const double side : {0.0, 1.0}) {
      mode = side;
      Vector other = plain;
      if (fill(other) && !other.isApprox(rate_, general_move)) {
        rate_ = plain;
        return false;
      }
    }
    mode = modes_[k];
  }
  entries_ = entries_.array().isFinite().select(entries_, 0);
  return true;
}

const Rounding& FieldEvaluator::sample_rounding(const VectorView& at, int number) {
  auto& evaluator = linearisation_evaluator_;
  set_inputs(evaluator, at);
  Pseudorandom random(2 * number + 1);
  for (Index i = 0; i < at.size() + parameters_.size(); ++i)
    *evaluator.input(i) *= 1 + rounding_share * random.off_zero();
  evaluator.run_perturbed(rounding_share, 2 * static_cast<std::uint64_t>(number));
  Index output = 0;
  const auto subtract = [&](const auto& values, auto& errors) {
    errors.resizeLike(values);
    for (Index k = 0; k < values.size(); ++k) {
      // On the edge of where the field has a value, a perturbation may leave it.
      const double change = *evaluator.output(output++) - values.data()[k];
      errors.data()[k] = std::isfinite(change) ? change : 0;
    }
  };
  subtract(rate_, rounding_.rate);
  subtract(by_parameters_, rounding_.by_parameters);
  subtract(is_on_any_border() ? border_entries_ : entries_, rounding_.entries);
  return rounding_;
}

Vector FieldEvaluator::scaled_entries(const Vector& scales) const {
  Vector unitless = entries_;
  Index k = 0;
  for (const auto& [row, column] : field_->pattern()) unitless[k++] *= scales[column] / scales[row];
  return unitless;
}

void FieldEvaluator::write_jacobian(Eigen::Ref<Matrix> jacobian) const {
  jacobian.setZero();
  Index k = 0;
  for (const auto& [row, column] : field_->pattern()) jacobian(row, column) = entries_[k++];
}

Matrix FieldEvaluator::jacobian() const {
  Matrix result(rate_.size(), rate_.size());
  write_jacobian(result);
  return result;
}

double FieldEvaluator::divergence() const {
  const auto& images = field_->mirror_images();
  double sum = 0;
  for (Index k = 0; k < entries_.size(); ++k) sum += images[k] == k ? entries_[k] : 0;
  return sum;
}

double FieldEvaluator::fastest_rate() const {
  const auto& pattern = field_->pattern();
  const auto& images = field_->mirror_images();
  double largest = 0;
  double row_sum = 0;
  for (Index k = 0; k < entries_.size(); ++k) {
    if (k > 0 && pattern[k].row != pattern[k - 1].row) row_sum = 0;
    if (images[k] >= 0) row_sum += std::abs(entries_[k] * entries_[images[k]]);
    largest = std::max(largest, row_sum);
  }
  return std::sqrt(largest);
}

const Vector& FieldEvaluator::surfaces(const VectorView& at) {
  run(surface_evaluator_, at);
  read(surface_evaluator_, 0, surfaces_.size(), surfaces_.data());
  return surfaces_;
}

const RowMajorMatrix& FieldEvaluator::surface_gradients(const VectorView& at) {
  run(gradient_evaluator_, at);
  read(gradient_evaluator_, 0, gradients_.size(), gradients_.data());
  return gradients_;
}

Values FieldEvaluator::quantities(const VectorView& at) {
  run(quantity_evaluator_, at);
  Values values(field_->quantities().output_count());
  read(quantity_evaluator_, 0, std::ssize(values), values.data());
  return values;
}

}  // namespace furca::model
