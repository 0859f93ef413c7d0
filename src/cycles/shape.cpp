#include "cycles/shape.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/probe.hpp"

namespace furca::cycles {
namespace {

using expr::lanes;

constexpr Index batch_packs = 4;

/// The largest of `sign` times `values`, between the samples where they allow a parabola.
double peak(const double* values, const std::vector<double>& times, double sign) {
  const Index count = std::ssize(times);
  Index top = 0;
  double highest = sign * values[0];
  double poison = 0;
  for (Index k = 0; k < count; ++k) {
    poison += 0 * values[k];
    top = sign * values[k] > highest ? k : top;
    highest = std::max(highest, sign * values[k]);
  }
  if (poison != 0) return not_a_number;
  const Index before = top == 0 || top == count - 1 ? count - 2 : top - 1;
  const Index after = top == 0 || top == count - 1 ? 1 : top + 1;
  const double left = times[before + 1] - times[before];
  const double right = times[after] - times[after - 1];
  // A value near zero is fitted as a logarithm, which keeps its sign and its leading digits.
  const bool is_tiny = sign < 0 && values[top] > 0;
  const auto fitted = [&](Index k) { return is_tiny ? std::log(values[k]) : values[k]; };
  const double rise = (fitted(top) - fitted(before)) / left;
  const double fall = (fitted(after) - fitted(top)) / right;
  const double bend = (fall - rise) / (left + right);
  const double gain = -square(rise + bend * left) / (4 * bend);
  if (!std::isfinite(gain) || left > 10 * right || right > 10 * left) return values[top];
  return is_tiny ? values[top] * std::exp(gain) : values[top] + gain;
}

/// Whether one component, were it zero anywhere along the cycle, would be driven back to its
/// `side`.
bool is_pushed_off_zero(const model::Frame& frame, const flow::Trace& cycle,
                        const VectorView& parameters, Index component, double side) {
  model::Probe probe(frame.fields->plain());
  probe.set_parameters(parameters);
  for (Index k = 0; k < cycle.size(); k += 1 + cycle.size() / 24) {
    Vector state = cycle.state(k);
    state[component] = 0;
    probe.choose_modes(state);
    probe.evaluate(state);
    if (!(probe.rate()[component] * side > 0)) return false;
  }
  return true;
}

}  // namespace

void compute_fingerprint(const model::Frame& frame, const VectorView& parameters,
                         const flow::Trace& scaled, Vector& fingerprint) {
  const Index n = frame.dimension();
  const Index head = parameters.size() + 1;
  const double period = scaled.duration();
  fingerprint.resize(head + 3 * n);
  for (Index k = 0; k < parameters.size(); ++k) fingerprint[k] = parameters[k] / frame.width(k);
  fingerprint[head - 1] = std::log(period) / 2.5;

  // Simpson's rule on the trace's cubics, about its first point so that a small cycle keeps its
  // digits.
  const double* const points = scaled.points().data();
  const double* const rates = scaled.rates().data();
  const double* const times = scaled.times().data();
  for (Index i = 0; i < n; ++i) {
    const Index j = (i + 1) % n;
    double sum = 0;
    double squares = 0;
    double area = 0;
    for (Index k = 0, a = 0, b = n; k + 1 < scaled.size(); ++k, a += n, b += n) {
      const double step = times[k + 1] - times[k];
      const double from = points[a + i] - points[i];
      const double to = points[b + i] - points[i];
      const double middle = (from + to) / 2 + step / 8 * (rates[a + i] - rates[b + i]);
      const double middle_change =
          1.5 * (points[b + j] - points[a + j]) - step / 4 * (rates[a + j] + rates[b + j]);
      sum += step * (from + 4 * middle + to);
      squares += step * (from * from + 4 * middle * middle + to * to);
      area += step * (from * rates[a + j] + to * rates[b + j]) + 4 * middle * middle_change;
    }
    const double mean = sum / (6 * period);
    fingerprint[head + i] = points[i] + mean;
    fingerprint[head + n + i] = std::sqrt(std::max(0.0, squares / (6 * period) - mean * mean));
    fingerprint[head + 2 * n + i] = area / 6;
  }
  const double extent =
      (scaled.points().rowwise().maxCoeff() - scaled.points().rowwise().minCoeff()).norm();
  fingerprint.tail(n) /= extent + 1e-300;
}

Vector fingerprint_of_rest(const model::Frame& frame, const VectorView& parameters,
                           const VectorView& state, double period) {
  flow::Trace rest(model::linear_chart(frame.scales));
  for (const double time : {0.0, period}) {
    rest.add(time, state.cwiseQuotient(frame.scales), Vector::Zero(state.size()));
  }
  Vector fingerprint;
  compute_fingerprint(frame, parameters, rest, fingerprint);
  return fingerprint;
}

double spread_of(const model::Frame& frame, const Vector& fingerprint) {
  return fingerprint.tail(2 * frame.dimension()).head(frame.dimension()).maxCoeff();
}

Vector mean_of(const model::Frame& frame, const Vector& fingerprint) {
  return fingerprint.tail(3 * frame.dimension()).head(frame.dimension()).cwiseProduct(frame.scales);
}

model::Chart suitable_chart(const model::Frame& frame, const flow::Trace& cycle,
                            const VectorView& parameters) {
  model::Chart chart = cycle.chart();
  for (Index i = 0; i < frame.dimension(); ++i) {
    const double low = cycle.points().row(i).minCoeff();
    const double high = cycle.points().row(i).maxCoeff();
    const bool was_logarithmic = chart[i].logarithmic;
    if (!was_logarithmic && low * high <= 0) continue;
    const double largest = was_logarithmic ? std::exp(high) : std::max(high, -low);
    const double ratio = was_logarithmic ? std::exp(high - low) : std::max(high / low, low / high);
    const double side = was_logarithmic ? chart[i].scale : high;
    const double eagerness = was_logarithmic ? 4 : 1;
    // A component that vanishes as a whole must pass through zero, which a logarithm cannot.
    const bool is_logarithmic =
        frame.system().has_invariant_axis(i)
            ? ratio * eagerness > (largest * eagerness > 1e-3 ? 15 : 3e3) &&
                  (largest > 1e-9 || was_logarithmic)
            : ratio * eagerness > 200 && is_pushed_off_zero(frame, cycle, parameters, i, side);
    chart[i] = {is_logarithmic ? std::copysign(frame.scales[i], side) : frame.scales[i],
                is_logarithmic};
  }
  return chart;
}

Quantities::Quantities(const model::Field& field)
    : field_(&field), evaluator_(field.quantities(), batch_packs) {}

void Quantities::describe(const flow::Trace& trace, const VectorView& parameters,
                          Solution& solution) {
  constexpr Index batch = batch_packs * lanes;
  const Index n = trace.dimension();
  const Index count = field_->quantities().output_count();
  values_.resize(count, (trace.size() + batch - 1) / batch * batch);
  for (Index k = 0; k < parameters.size(); ++k) {
    std::fill_n(evaluator_.input(n + k), batch_packs, expr::broadcast(parameters[k]));
  }
  const auto points = trace.points();
  for (Index first = 0; first < trace.size(); first += batch) {
    for (Index i = 0; i < n; ++i) {
      auto* const input = reinterpret_cast<double*>(evaluator_.input(i));
      for (Index k = 0; k < batch; ++k) input[k] = points(i, std::min(first + k, trace.size() - 1));
    }
    evaluator_.run();
    for (Index q = 0; q < count; ++q)
      std::memcpy(&values_(q, first), evaluator_.output(q), batch * sizeof(double));
  }
  for (Values* values : {&solution.values, &solution.min, &solution.max}) values->resize(count);
  for (Index q = 0; q < count; ++q) {
    solution.values[q] = values_(q, 0);
    solution.min[q] = peak(&values_(q, 0), trace.times(), -1);
    solution.max[q] = peak(&values_(q, 0), trace.times(), 1);
  }
}

Orbit Quantities::orbit(const flow::Trace& trace, Index rows) const {
  Orbit result;
  const Index last = trace.size() - 1;
  const Index stride = std::max<Index>(1, last / rows);
  for (Index k = 0; k < last + stride; k += stride) {
    const Index sample = std::min(k, last);
    const double time = trace.times()[sample] - trace.times().front();
    if (k > 0 && time <= result.times.back()) continue;
    result.times.push_back(time);
    result.values.emplace_back(values_.col(sample).begin(), values_.col(sample).end());
  }
  return result;
}

}  // namespace furca::cycles
