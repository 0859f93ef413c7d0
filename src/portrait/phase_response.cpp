#include "portrait/phase_response.hpp"

#include <fmt/format.h>

#include "flow/integrator.hpp"
#include "linalg/dense.hpp"
#include "model/configure.hpp"
#include "model/delays.hpp"
#include "portrait/fates.hpp"
#include "systems/kind.hpp"

namespace furca::portrait {
namespace {

constexpr int response_rows = 1000;
constexpr double response_tolerance = 1e-11;
// Scaled: a start this close to a sample of a cycle is on it, and the product with the field may
// miss 1 by this much without a warning.
constexpr double on_cycle = 1e-4;

/// A state of the cycle, and the scaled derivative of the next one by it.
struct Station {
  double time = 0;
  Vector state;
  Matrix onwards;
};

/// The time since its start at which `cycle` has the state with the highest `score`.
double best_time(const flow::SampledOrbit& cycle,
                 const std::function<double(const Vector&)>& score) {
  const auto within = [&](double time) {
    return time - cycle.duration() * std::floor(time / cycle.duration());
  };
  const auto score_at = [&](double time) {
    return score(model::state_at(cycle.chart(), cycle.at(cycle.times().front() + within(time))));
  };
  const auto before_start = [&](double time) { return score_at(time - cycle.times().front()); };
  double best = std::ranges::max(cycle.times(), {}, before_start) - cycle.times().front();
  double reach = cycle.duration();
  while ((reach /= 2) > std::sqrt(epsilon) * cycle.duration())
    best = std::ranges::max(std::array{best, best - reach, best + reach}, {}, score_at);
  return within(best);
}

bool passes_through(const model::ScaledSystem& scaled, const flow::SampledOrbit& cycle,
                    const Vector& state) {
  if (cycle.size() == 0) return false;
  double least = infinity;
  best_time(cycle, [&](const Vector& other) {
    const double distance = scaled.distance(scaled.copy_near(other, state), state);
    least = std::min(least, distance);
    return -distance;
  });
  return least < on_cycle;
}

const flow::SampledOrbit& chosen_cycle(const Fates& fates) {
  const model::ScaledSystem& scaled = fates.scaled();
  const systems::Facts facts = systems::facts_of(scaled);
  const std::string& source = fates.definition().source;
  if (facts.is_discrete || !facts.has_steady_states) {
    throw InputError(source +
                     ": the cycles of a map or a forced model have no phase of their own "
                     "that a kick could shift");
  }
  const Vector start = scaled.system().initial_at(fates.value());
  if (!start.allFinite())
    throw InputError(source + ": a response needs an initial value for each variable");
  for (const store::KnownPoint* known : fates.solutions()) {
    if (passes_through(scaled, known->cycle, start)) return known->cycle;
  }
  const Fate fate = fates.of(start).front();
  if (fate.kind == AttractorKind::cycle) return fate.solution->cycle;
  throw InputError(source +
                   ": the initial values lead to no cycle; give others with --set, or "
                   "name a cycle of a result with --from");
}

/// Just after a reset, or else where the first variable is largest.
double time_of_phase_zero(const flow::SampledOrbit& cycle, model::FieldEvaluator& plain) {
  if (!cycle.is_unbroken()) return 0;
  return best_time(cycle, [&](const Vector& state) { return plain.quantities(state)[0]; });
}

/// Goes once round a cycle, and linearises each stretch between two stations.
class Round {
 public:
  Round(const Fates& fates, const flow::SampledOrbit& cycle)
      : scaled_(fates.scaled()),
        cycle_(cycle),
        parameters_(Vector::Constant(1, fates.value())),
        chart_(cycle.chart()),
        integrator_(scaled_.fields->in(chart_),
                    {.tolerance = response_tolerance, .parameter_sizes = scaled_.widths()}),
        jumps_(scaled_.fields->jumps(), scaled_.scales) {
    jumps_.set_parameters(parameters_);
  }

  /// `times` ascend from 0 to the period, and count from the cycle's first sample. One that is
  /// given twice is that of an event.
  std::vector<Station> through(const std::vector<double>& times) {
    std::vector<Station> stations{{0, cycle_.state(0)}};
    for (std::size_t k = 1; k < times.size(); ++k) {
      Station& last = stations.back();
      Vector state = times[k] == last.time ? jump(last) : advance(last, times[k]);
      stations.push_back({times[k], std::move(state)});
    }
    return stations;
  }

 private:
  /// Of the scaled state, by the coordinates.
  [[nodiscard]] Vector stretches_at(const Vector& state) const {
    return Vector::NullaryExpr(
        state.size(), [&](Index i) { return chart_[i].stretch(state[i]) / scaled_.scales[i]; });
  }

  Vector advance(Station& from, double time) {
    integrator_.start(model::coordinates_of(chart_, from.state), parameters_);
    flow::Integrator::Status status{};
    do {
      status = integrator_.step(time - from.time);
    } while (status == flow::Integrator::Status::running);
    if (status != flow::Integrator::Status::finished)
      throw Error("the cycle could not be integrated: " + std::string(integrator_.failure()));
    Vector state = model::state_at(chart_, integrator_.coordinates());
    from.onwards = stretches_at(state).asDiagonal() *
                   integrator_.sensitivities().leftCols(state.size()) *
                   stretches_at(from.state).cwiseInverse().asDiagonal();
    // An unstable cycle would be lost. But only a trajectory that goes on crosses each switching
    // surface exactly once.
    if (!systems::facts_of(scaled_).is_smooth || !cycle_.is_unbroken()) return state;
    return model::state_at(chart_, cycle_.at(cycle_.times().front() + time));
  }

  /// With the saltation matrix of the event that is due.
  Vector jump(Station& from) {
    const Index n = scaled_.dimension();
    Vector unitless = from.state.cwiseQuotient(scaled_.scales);
    jumps_.watch(unitless);
    const Vector before = jumps_.rates();
    const auto wait_for = [&](Index event) {
      return jumps_.approach(event) > 0 ? std::abs(jumps_.threshold(event) / jumps_.approach(event))
                                        : infinity;
    };
    Index due = 0;
    for (Index event = 1; event < jumps_.count(); ++event)
      due = wait_for(event) < wait_for(due) ? event : due;
    Matrix chain;
    if (!jumps_.fire(due, unitless, &chain)) throw Error("the cycle's events do not end");
    jumps_.watch(unitless);
    const Matrix image = chain.topLeftCorner(n, n);
    const Vector normal = chain.row(n).head(n).transpose();
    from.onwards =
        image + (jumps_.rates() - image.lazyProduct(before)).lazyProduct(normal.transpose()) /
                    normal.dot(before);
    return unitless.cwiseProduct(scaled_.scales);
  }

  const model::ScaledSystem& scaled_;
  const flow::SampledOrbit& cycle_;
  Vector parameters_;
  model::Chart chart_;
  flow::Integrator integrator_;
  model::JumpEvaluator jumps_;
};

std::vector<double> times_of_rows(const flow::SampledOrbit& cycle, double zero) {
  const double period = cycle.duration();
  std::vector<double> events;
  for (const Index sample : cycle.jumps())
    events.push_back(cycle.times()[sample] - cycle.times().front());
  std::vector<double> times{0, period};
  for (int k = 0; k < response_rows; ++k)
    times.push_back(std::fmod(zero + period * k / response_rows, period));
  times.insert(times.end(), events.begin(), events.end());
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  times.insert(times.end(), events.begin(), events.end());
  std::ranges::sort(times);
  return times;
}

/// The periodic solution of z = A' z_next at each station, up to a factor.
std::vector<Vector> adjoint_along(const std::vector<Station>& stations) {
  const Index n = stations.front().state.size();
  Matrix monodromy = Matrix::Identity(n, n);
  for (const Station& station : std::span(stations).first(stations.size() - 1))
    monodromy = station.onwards.lazyProduct(monodromy).eval();
  std::vector<Vector> adjoint(stations.size());
  adjoint.front() = linalg::null_space(monodromy.transpose() - Matrix::Identity(n, n), 1);
  adjoint.back() = adjoint.front();
  for (std::size_t k = stations.size() - 1; k-- > 0;)
    adjoint[k] = stations[k].onwards.transpose().lazyProduct(adjoint[k + 1]);
  return adjoint;
}

}  // namespace

PhaseResponse compute_phase_response(const model::Definition& definition) {
  model::require_no_delays(definition, "phase response");
  const Fates fates(definition, 0);
  const model::ScaledSystem& scaled = fates.scaled();
  const model::System& system = scaled.system();
  const flow::SampledOrbit& cycle = chosen_cycle(fates);
  model::FieldEvaluator plain(scaled.fields->plain());
  plain.set_parameters(Vector::Constant(1, fates.value()));
  const double zero = time_of_phase_zero(cycle, plain);
  const std::vector<Station> stations = Round(fates, cycle).through(times_of_rows(cycle, zero));
  const std::vector<Vector> adjoint = adjoint_along(stations);

  std::vector<double> products;
  for (std::size_t k = 0; k < stations.size(); ++k) {
    plain.choose_modes(stations[k].state);
    plain.evaluate(stations[k].state);
    products.push_back(adjoint[k].dot(plain.rate().cwiseQuotient(scaled.scales)));
  }
  // On a switching surface the field may be that of the other side.
  std::ranges::sort(products);
  const double product = products[products.size() / 2];
  const double spread =
      (products[products.size() - 1 - products.size() / 100] - products[products.size() / 100]) /
      std::abs(product);

  PhaseResponse response{.period = cycle.duration(), .warnings = definition.warnings};
  for (const model::Variable& variable : definition.variables)
    response.variables.push_back(variable.name);
  // The last station is the first once more.
  for (std::size_t k = 0; k + 1 < stations.size(); ++k) {
    const double phase = (stations[k].time - zero) / response.period;
    PhaseResponse::Row row{phase < 0 ? phase + 1 : phase, plain.quantities(stations[k].state),
                           std::vector(fates.definition().variables.size(), not_a_number)};
    for (const Index number : system.set_aside()) row.responses[number] = 0;
    for (Index i = 0; i < system.dimension(); ++i) {
      row.responses[system.number_of(i)] =
          adjoint[k][i] / product / scaled.scales[i] * system.placement(i).sign;
    }
    // A kick to a carrier alone takes from the leads over it.
    for (std::size_t j = 0; j < row.responses.size(); ++j) {
      if (const auto& carrier = fates.definition().variables[j].carrier)
        row.responses[carrier->angle] -= carrier->factor * row.responses[j];
    }
    fates.wrap_angles(row.values);
    row.values.resize(response.variables.size());
    row.responses.resize(response.variables.size());
    response.rows.push_back(std::move(row));
  }
  std::ranges::stable_sort(response.rows, {}, &PhaseResponse::Row::phase);
  if (cycle.is_unbroken())
    response.rows.emplace_back(PhaseResponse::Row(response.rows.front())).phase = 1;
  if (!(spread < on_cycle)) {
    response.warnings.push_back(
        fmt::format("the response has an error of at least {:.1g} of its size", spread));
  }
  if (!system.totals().empty()) {
    response.warnings.emplace_back(
        "each kick keeps the conserved totals, at the cost of the variables that have no response");
  }
  return response;
}

}  // namespace furca::portrait

furca::PhaseResponse furca::compute_phase_response(const Model& model, const Options& options) {
  return portrait::compute_phase_response(model::at_own_values(definition_of(model), options));
}
