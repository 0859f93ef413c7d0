#include "cycles/response.hpp"

#include "linalg/pseudorandom.hpp"

namespace furca::cycles {
namespace {

/// Sets `parts` to the real part of `values`, and then the imaginary one.
void split(const auto& values, auto&& parts) {
  for (Index i = 0; i < values.size(); ++i) {
    parts[i] = values[i].real();
    parts[values.size() + i] = values[i].imag();
  }
}

std::vector<double> step_ends(const flow::SampledOrbit& cycle, Index stride) {
  std::vector<double> ends{cycle.times().front()};
  for (Index k = stride; k < cycle.size() + stride - 1; k += stride) {
    const double time = cycle.times()[std::min(k, cycle.size() - 1)];
    if (time > ends.back()) ends.push_back(time);
  }
  return ends;
}

}  // namespace

Response::Response(model::FieldEvaluator& evaluator, const flow::SampledOrbit& cycle, Index stride,
                   const Tableau& radau)
    : dimension_(cycle.dimension()), stages_(radau.stages) {
  const Index n = dimension_;
  const std::vector<double> ends = step_ends(cycle, stride);
  steps_.resize(ends.size() - 1);
  states_.resize(n, std::ssize(steps_) * stages_);
  velocity_.resize(n, states_.cols());
  shares_.resize(states_.cols());
  evaluator.choose_modes(cycle.points().col(0));
  const Vector modes = evaluator.modes();
  for (Index k = 0; k < std::ssize(steps_) && is_valid_; ++k) {
    const double length = ends[k + 1] - ends[k];
    Matrix system = Matrix::Zero(stages_ * n, stages_ * n);
    Matrix& start_load = steps_[k].start_load.setZero(stages_ * n, n);
    for (Index i = 0; i < stages_; ++i) {
      const Index node = k * stages_ + i;
      states_.col(node) = cycle.at(ends[k] + radau.nodes.at(i) * length);
      shares_[node] = radau.weights.at(i) * length / cycle.duration();
      evaluator.choose_modes(states_.col(node));
      is_valid_ = is_valid_ && evaluator.modes() == modes && evaluator.linearise(states_.col(node));
      velocity_.col(node) = evaluator.rate().cast<Complex>();
      system.block(i * n, i * n, n, n) = -jacobians_.emplace_back(evaluator.jacobian());
      for (Index j = 0; j < stages_; ++j) {
        const double slope = radau.slopes.at(i).at(j) / length;
        system.block(i * n, j * n, n, n).diagonal().array() += slope;
        start_load.middleRows(i * n, n).diagonal().array() += slope;
      }
    }
    is_valid_ = is_valid_ && steps_[k].solver.factor(system);
  }
  if (is_valid_) link_steps();
}

void Response::solve_in(Step& step, Vector& values) const {
  if (values.isZero(0)) return;
  is_transposed_ ? step.solver.solve_transposed(values) : step.solver.solve(values);
}

void Response::link_steps() {
  Matrix last_node = Matrix::Zero(stages_ * dimension_, dimension_);
  last_node.bottomRows(dimension_).setIdentity();
  Vector column;
  for (Step& step : steps_) {
    step.by_start = is_transposed_ ? last_node : step.start_load;
    step.to_end = (is_transposed_ ? step.start_load : last_node).transpose();
    for (Index j = 0; j < dimension_; ++j) {
      solve_in(step, column = step.by_start.col(j));
      step.by_start.col(j) = column;
    }
  }
}

void Response::transpose() {
  is_transposed_ = !is_transposed_;
  link_steps();
}

Response::Function Response::times_jacobian(const Function& h) const {
  Function product(h.rows(), h.cols());
  for (Index node = 0; node < h.cols(); ++node)
    product.col(node) = jacobians_[node].lazyProduct(h.col(node));
  return product;
}

double Response::size_of(const Function& h) const {
  return std::sqrt(h.cwiseAbs2().colwise().sum().dot(shares_));
}

Response::Function Response::within_steps(const Function& load) {
  Function result(load.rows(), load.cols());
  const Index size = stages_ * dimension_;
  Vector real;
  Vector imaginary;
  for (Index k = 0; k < std::ssize(steps_); ++k) {
    solve_in(steps_[k], real = part_of(load, k).real());
    solve_in(steps_[k], imaginary = part_of(load, k).imag());
    for (Index i = 0; i < size; ++i) result(k * size + i) = {real[i], imaginary[i]};
  }
  return result;
}

std::pair<Complex, Response::Function> Response::close(Complex multiplier, const Function& load,
                                                       const Border* border, const Vector& gap) {
  // The chain is real, so it holds real and imaginary parts. Its scalars are those of the multiple.
  const Index n = dimension_;
  const Index count = std::ssize(steps_);
  const Function driven = within_steps(load);
  const Function taken =
      border != nullptr ? within_steps(-border->taken) : Function::Zero(n, load.cols());
  chain_.resize(count, 2 * n, 2);
  ComplexVector end;
  for (Index k = 0; k < count; ++k) {
    const Step& step = steps_[step_at(k)];
    auto map = chain_.map(k);
    map.setZero();
    map.block(n, n, n, n) = map.block(0, 0, n, n) = step.to_end.lazyProduct(step.by_start);
    end = step.to_end.lazyProduct(part_of(taken, step_at(k)));
    split(end, map.col(2 * n));
    split(Complex(0, 1) * end, map.col(2 * n + 1));
    end = step.to_end.lazyProduct(part_of(driven, step_at(k)));
    split(end, map.col(2 * n + 2));
  }
  Matrix& boundary = chain_.boundary().setZero();
  boundary.leftCols(2 * n).diagonal().setConstant(-multiplier.real());
  boundary.block(0, n, n, n).diagonal().setConstant(multiplier.imag());
  boundary.block(n, 0, n, n).diagonal().setConstant(-multiplier.imag());
  boundary.middleCols(2 * n, 2 * n).diagonal().setOnes();
  RowMajorMatrix& borders = chain_.borders();
  borders.setZero();
  Vector sides = gap;
  if (border == nullptr) {
    borders.leftCols(2).setIdentity();
  } else {
    const auto set_factors = [&](Index first, const ComplexVector& factors) {
      split(factors.conjugate(), borders.row(0).segment(first, 2 * factors.size()));
      split(Complex(0, 1) * factors.conjugate(), borders.row(1).segment(first, 2 * factors.size()));
    };
    set_factors(0, ComplexVector::Constant(1, border->across.cwiseProduct(taken).sum()));
    for (Index k = 0; k < count; ++k) {
      end =
          steps_[step_at(k)].by_start.transpose().lazyProduct(part_of(border->across, step_at(k)));
      set_factors(2 + k * 2 * n, end);
    }
    const Complex rest = border->sum - border->across.cwiseProduct(driven).sum();
    sides.tail(2) << rest.real(), rest.imag();
  }
  Vector solution = Vector::Constant(chain_.unknowns(), not_a_number);
  if (chain_.factor()) chain_.solve(1, sides, solution);

  const Complex multiple(solution[0], solution[1]);
  Function h = driven + multiple * taken;
  Vector real;
  Vector imaginary;
  for (Index k = 0; k < count; ++k) {
    const Matrix& by_start = steps_[step_at(k)].by_start;
    real = by_start.lazyProduct(solution.segment(2 + k * 2 * n, n));
    imaginary = by_start.lazyProduct(solution.segment(2 + k * 2 * n + n, n));
    for (Index i = 0; i < real.size(); ++i)
      h(step_at(k) * real.size() + i) += Complex(real[i], imaginary[i]);
  }
  return {multiple, std::move(h)};
}

// A nearly singular problem responds to almost any gap at the ends with its mode.
Vector Response::random_gap() const {
  Pseudorandom random;
  Vector gap = Vector::Zero(2 * dimension_ + 2);
  for (Index i = 0; i < dimension_; ++i) gap[i] = random.between(-1, 1);
  return gap;
}

Response::Function Response::mode(Complex multiplier) {
  const Function h =
      close(multiplier, Function::Zero(dimension_, states_.cols()), nullptr, random_gap()).second;
  return h / size_of(h);
}

std::pair<Complex, Response::Function> Response::mode(Complex multiplier, const Border& border) {
  return close(multiplier, Function::Zero(dimension_, states_.cols()), &border, random_gap());
}

Response::Function Response::solve(Complex multiplier, const Function& load) {
  return close(multiplier, load, nullptr, Vector::Zero(2 * dimension_ + 2)).second;
}

std::pair<Complex, Response::Function> Response::solve(Complex multiplier, const Function& load,
                                                       const Border& border) {
  return close(multiplier, load, &border, Vector::Zero(2 * dimension_ + 2));
}

}  // namespace furca::cycles
