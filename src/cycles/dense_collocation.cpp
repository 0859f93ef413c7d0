#include "cycles/dense_collocation.hpp"

namespace furca::cycles {

// A mode that the maps damp by this logarithm is negligible, whatever its true multiplier.
constexpr double ample_damping = 25;

DenseCollocation::DenseCollocation(const model::Field& field, const Vector& parameter_sizes,
                                   bool is_closed, Index stages)
    : Collocation(field, parameter_sizes, is_closed, Tableau::gauss(stages)),
      rate_evaluator_(field.rates()) {}

std::unique_ptr<Collocation> DenseCollocation::with_degree(Index stages) const {
  return std::make_unique<DenseCollocation>(*field_, parameter_sizes_, is_closed_, stages);
}

bool DenseCollocation::linearise(const Vector& x) {
  begin_linearising(x);
  const Index groups = layout().groups();
  const Index n = dimension();
  const Index block = condenser_.rows() * condenser_.columns();
  chain_.resize(intervals(), n, scalars());
  responses_.resize(groups * block);
  stiffness_.resize(intervals());
  undamped_stiffness_.resize(intervals());

  Pack volume{};
  Pack turnover{};
  Pack nan_unless_finite{};
  for (Index group = 0; group < groups; ++group) {
    const Pack durations = load_group(x, group);
    condenser_.condense(durations, &responses_[group * block]);

    store_maps(x, group);
    nan_unless_finite += 0 * condenser_.end_responses()[condenser_.columns() - 1];
    const auto [divergence, modulus] = condenser_.divergence();
    volume += durations * divergence;
    turnover += durations * modulus;
    if (n <= 2) continue;
    const auto [fastest, undamped] =
        condenser_.rates(static_cast<double>(tableau_->stages) / durations);
    store_pack(durations * fastest, &stiffness_[group * lanes]);
    store_pack(durations * undamped, &undamped_stiffness_[group * lanes]);
  }
  log_volume_ = sum_of_lanes(volume);
  volume_turnover_ = sum_of_lanes(turnover);
  has_no_value_ = sum_of_lanes(nan_unless_finite) != 0;
  return !has_no_value_;
}

void DenseCollocation::store_maps(const Vector& x, Index group) {
  const Index n = dimension();
  const Index width = condenser_.columns();
  const auto* const ends = reinterpret_cast<const double*>(condenser_.end_responses());
  for (Index lane = 0; lane < lanes; ++lane) {
    const Index interval = group * lanes + lane;
    double* const map = chain_.map(interval).data();
    for (Index k = 0; k < n * width; ++k) map[k] = ends[k * lanes + lane];
    for (Index k = 0; k < n; ++k) map[(k + 1) * width - 1] -= x[scalars() + (interval + 1) * n + k];
  }
}

void DenseCollocation::expand(double residual_share, Vector& change) {
  const Piecewise pieces = layout();
  const Index n = dimension();
  const Index rows = condenser_.rows();
  const Index width = condenser_.columns();
  for (Index group = 0; group < pieces.groups(); ++group) {
    const Pack* const responses = &responses_[group * rows * width];
    double* const stages = &change[pieces.group_start(group)];
    const Pack stretch = load(&change[change.size() - intervals() + group * lanes]);
    for (Index row = 0; row < rows; ++row) {
      Pack sum = residual_share * responses[(row + 1) * width - 1] +
                 stretch * responses[(row + 1) * width - 2];
      for (Index q = 0; q < duration_index(); ++q)
        sum += change[q] * responses[row * width + n + q];
      store_pack(sum, stages + row * lanes);
    }
    for (Index k = 0; k < n; ++k) {
      const Pack start = pieces.starts(change, group, k);
      for (Index row = 0; row < rows; ++row) {
        store_pack(load(stages + row * lanes) + start * responses[row * width + k],
                   stages + row * lanes);
      }
    }
  }
}

bool DenseCollocation::are_maps_enough(Effort effort) const {
  const auto m = static_cast<double>(tableau_->stages);
  const double stiffest = stiffness_.maxCoeff();
  if (effort == Effort::thorough || stiffest <= m)
    return stiffest <= (effort == Effort::thorough ? m / 2 : m);
  // Gauss collocation damps a stiff mode far too little, but that may still be plenty. Its
  // stability function, the diagonal Pade approximant of exp(-z), has a modulus of about exp(-reach
  // / z).
  const double reach = 2 * m * (m + 1);
  const double damping = stiffness_.cwiseMin(reach * stiffness_.cwiseInverse()).cwiseMin(m).sum();
  return damping > ample_damping && undamped_stiffness_.maxCoeff() <= m;
}

void DenseCollocation::multipliers(const Vector& x, Effort effort, linalg::Spectrum& spectrum) {
  const Index n = dimension();
  const Piecewise pieces = layout();
  if (n == 2) {
    // Liouville's formula: the monodromy matrix has the determinant exp(integral of the
    // divergence).
    spectrum.exponents.assign(1, log_volume_);
    spectrum.noise = global_error() * (volume_turnover_ + 1);
  } else if (!are_maps_enough(effort)) {
    if (!variational_) variational_.emplace(*field_, *tableau_);
    work_ += variational_->multipliers(
        pieces, x, {&stiffness_, &undamped_stiffness_, log_volume_, effort}, spectrum);
  } else {
    // At the mesh points the orbit is far more accurate than its polynomials' slopes are.
    directions_.resize(n, intervals());
    for (Index k = 0; k < duration_index(); ++k) *rate_evaluator_.input(n + k) = broadcast(x[k]);
    for (Index group = 0; group < pieces.groups(); ++group) {
      for (Index k = 0; k < n; ++k) *rate_evaluator_.input(k) = pieces.starts(x, group, k);
      rate_evaluator_.run();
      for (Index k = 0; k < n; ++k) {
        for (Index lane = 0; lane < lanes; ++lane)
          directions_(k, group * lanes + lane) = (*rate_evaluator_.output(k))[lane];
      }
    }
    // Unless a stiff field magnifies its error.
    for (Index i = 0; i < intervals(); ++i) {
      if (stiffness_[i] > 2 * square(static_cast<double>(tableau_->stages)))
        directions_.col(i) = mesh_rates_.col(i);
    }
    floquet_.begin(directions_);
    for (Index i = 0; i < intervals(); ++i)
      floquet_.set_map(i, chain_.map(i).data(), condenser_.columns());
    floquet_.finish(log_volume_, effort, spectrum);
  }
}

}  // namespace furca::cycles
