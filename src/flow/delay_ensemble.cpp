#include "flow/delay_ensemble.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "flow/delay_stepper.hpp"

namespace furca::flow {
namespace {

constexpr Index ensemble_stages = 3;

std::vector<Index> lagged_components(const model::Field& field) {
  std::vector<Index> components;
  for (const model::Lag& lag : field.system().lags()) components.push_back(lag.component);
  return components;
}

class DelayEnsemble {
 public:
  DelayEnsemble(const model::Field& field, const Accuracy& accuracy)
      : field_(field),
        accuracy_(accuracy),
        radau_(linalg::Tableau::radau(ensemble_stages)),
        components_(lagged_components(field)),
        stepper_(*field.unfolded(), components_, radau_),
        allowed_(field.dimension()) {}

  /// Returns false if it was told to stop.
  bool run(Member& member, const std::function<bool()>& proceed) {
    begin(member);
    History& history = member.memory.history.value();
    for (int refusals = 0; member.tries < member.most_tries && !member.has_failed;) {
      if (++member.tries % steps_between_questions == 0 && !proceed()) return false;
      allow_errors(member);
      if (member.step == 0) member.step = opening_length(member, history);
      const double length = member.step;
      member.longest_step = std::max(member.longest_step, length);
      const double error = stepper_.attempt(history, member.coordinates, length, allowed_);
      member.step = std::min(stepper_.next_length(error), refusals > 0 ? length : infinity);
      refusals = error <= 1 ? 0 : refusals + 1;
      member.has_failed = refusals > most_refusals;
      if (refusals > 0) continue;

      stepper_.accept(history, member.coordinates, rates_);
      history.forget_before(history.end() - delays_.maxCoeff());
      member.time = history.end();
      for (const Index i : field_.system().angles())
        member.step = std::min(member.step, longest_turn / std::abs(rates_[i]));
      listen(history, member.memory);
      if (member.shadow.size() > 0) follow_shadow(member, length);
      if (!member.on_step(rates_)) break;
    }
    return true;
  }

 private:
  void begin(Member& member) {
    const Vector parameters = Vector::Constant(1, member.parameter);
    delays_ = field_.delays_at(parameters).col(0).cwiseMax(0);
    const bool is_bounded = (member.coordinates.array() >= accuracy_.lower_bounds.array()).all();
    stepper_.prepare(
        parameters, delays_,
        is_bounded ? accuracy_.lower_bounds : Vector::Constant(field_.dimension(), -infinity));
    if (member.memory.history) return;
    const auto before = [chart = field_.chart(), given = member.memory.before,
                         start = member.coordinates](Index i, double time) {
      const double coordinate = given ? chart[i].coordinate(given(i, time)) : not_a_number;
      return std::isfinite(coordinate) ? coordinate : start[i];
    };
    member.memory.history.emplace(radau_, field_.dimension(), before, member.time);
  }

  void allow_errors(const Member& member) {
    for (Index i = 0; i < allowed_.size(); ++i) {
      const model::Axis& axis = field_.chart()[i];
      const double size = std::abs(member.coordinates[i]);
      allowed_[i] = axis.is_angle      ? angle_unit
                    : axis.logarithmic ? 1 + logarithm_slack * size
                                       : std::max(size, accuracy_.floors[i]);
    }
    allowed_ *= accuracy_.tolerance / member.accuracy_gain;
  }

  double opening_length(const Member& member, const History& history) {
    const double pace = stepper_.pace(history, member.coordinates, allowed_);
    const double length =
        std::fmin(1 / pace, delays_.maxCoeff() > 0 ? delays_.maxCoeff() / 2 : infinity);
    return std::isnormal(length) ? length : 1;
  }

  void listen(const History& history, Memory& memory) const {
    constexpr Index each = Memory::echoes_per_lag;
    memory.echoes.resize(each * delays_.size());
    memory.echo_rates.resize(memory.echoes.size());
    for (Index k = 0; k < memory.echoes.size(); ++k) {
      const double time =
          history.end() - delays_[k / each] * static_cast<double>(k % each + 1) / each;
      memory.echoes[k] = history.at(components_[k / each], time);
      memory.echo_rates[k] = history.rate_at(components_[k / each], time);
    }
  }

  void follow_shadow(Member& member, double length) {
    Memory& memory = member.memory;
    if (!memory.shadow_history) {
      memory.shadow = member.shadow;
      memory.shadow_history.emplace(
          radau_, field_.dimension(),
          [first = member.shadow](Index i, double /*time*/) { return first[i]; },
          member.time - length);
    }
    History& own = memory.shadow_history.value();
    stepper_.accept_perturbation(own, memory.shadow);
    own.forget_before(own.end() - delays_.maxCoeff());
    const double earlier = memory.shadow_power / memory.flow_power;
    const double weight = -std::expm1(-length / delays_.maxCoeff());
    memory.shadow_power = std::lerp(memory.shadow_power, memory.shadow.squaredNorm(), weight);
    memory.flow_power = std::lerp(memory.flow_power, rates_.squaredNorm(), weight);
    if (const double ratio = memory.shadow_power / memory.flow_power / earlier;
        std::isnormal(ratio))
      member.log_growth += std::log(ratio) / 2;
    if (std::isnormal(memory.shadow.norm())) member.shadow = memory.shadow.normalized();
    if (std::isnormal(memory.shadow_power) &&
        std::abs(std::log(memory.shadow_power)) > -std::log(epsilon)) {
      const double factor = 1 / std::sqrt(std::exchange(memory.shadow_power, 1));
      own.scale(factor);
      memory.shadow *= factor;
    }
  }

  const model::Field& field_;
  const Accuracy& accuracy_;
  const linalg::Tableau& radau_;
  std::vector<Index> components_;
  DelayStepper stepper_;
  Vector delays_;
  Vector allowed_;
  Vector rates_;
};

}  // namespace

void integrate_with_delays(const model::Field& field, const Accuracy& accuracy,
                           std::span<Member* const> members, const std::function<bool()>& proceed) {
  DelayEnsemble ensemble(field, accuracy);
  for (Member* member : members) {
    if (!ensemble.run(*member, proceed)) return;
  }
}

double cost_with_delays(const model::Field& field) {
  constexpr double overhead = 4000;
  const auto unknowns = static_cast<double>(ensemble_stages * field.dimension());
  const auto evaluation = static_cast<double>(field.unfolded()->linearisation().size());
  return overhead + 2 * unknowns * (square(unknowns) + square(ensemble_stages * ensemble_stages)) +
         square(ensemble_stages * ensemble_stages) * evaluation;
}

History::Before past_of(const Member& member, const model::Chart& chart) {
  if (!member.memory.history) return {};
  return
      [chart, history = std::make_shared<const History>(*member.memory.history)](
          Index i, double time) { return chart[i].value(history->at(i, history->end() + time)); };
}

}  // namespace furca::flow
