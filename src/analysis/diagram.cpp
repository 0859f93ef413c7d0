#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/refinement.hpp"
#include "analysis/sensitivity.hpp"
#include "analysis/zeros.hpp"
#include "explore/centres.hpp"
#include "explore/limit_branch.hpp"
#include "explore/limits.hpp"
#include "explore/setup.hpp"
#include "explore/slices.hpp"
#include "explore/transforms.hpp"
#include "explore/turns.hpp"
#include "furca/furca.hpp"
#include "model/configure.hpp"
#include "search/scales.hpp"
#include "store/labels.hpp"
#include "systems/kind.hpp"

namespace furca {
namespace {

void describe_model(const model::Definition& definition, const model::System& system,
                    Diagram& diagram) {
  diagram.name = definition.name;
  diagram.description = definition.description;
  diagram.display_names = definition.display_names;
  for (std::size_t j = 0; j < definition.variables.size(); ++j) {
    const model::Variable& variable = definition.variables[j];
    diagram.variables.push_back(variable.name);
    if (system.reduction().is_nonnegative[j] && variable.domain.low < 0)
      diagram.nonnegative.push_back(variable.name);
  }
  for (const auto& observable : definition.observables)
    diagram.observables.push_back(observable.name);
  for (const model::Measure& measure : definition.measures) {
    if (!measure.text.empty()) diagram.measures.push_back(measure.name);
  }
  diagram.parameter = definition.parameters[definition.varied().parameter].name;
  diagram.range = definition.varied().range;
  diagram.conserved = system.totals();
}

void note_set_aside(const model::System& system, const Diagram& diagram,
                    explore::Diagnostics& diagnostics) {
  std::string names;
  for (const Index number : system.set_aside())
    names += (names.empty() ? "" : ", ") + diagram.variables[number];
  if (names.empty()) return;
  diagnostics.note(
      DoubtKind::accuracy, {},
      fmt::format(
          "nothing depends on {}, so {} set aside, with a value only where `initial` leads to one",
          names, system.set_aside().size() == 1 ? "it is" : "they are"));
}

void note_shifted_copies(const model::System& system, explore::Diagnostics& diagnostics) {
  if (system.shifted_copies() == 1) return;
  diagnostics.note(
      DoubtKind::accuracy, {},
      fmt::format("the angles can be shifted together, and have their total in {0} "
                  "places of a turn, so each equilibrium is counted {0} times and each "
                  "cycle up to {0} times; write their differences to count them once",
                  system.shifted_copies()));
}

/// A variable is taken for a population on no more evidence than its start.
void note_stable_outside(const explore::Settings& settings, const store::SolutionStore& store,
                         const Diagram& diagram, explore::Diagnostics& diagnostics) {
  if (diagram.nonnegative.empty()) return;
  for (const store::KnownBranch& known : store.branches()) {
    for (std::size_t row = 0; row < known.branch.solutions.size(); ++row) {
      const Solution& solution = known.branch.solutions[row];
      if (solution.stability != Stability::stable ||
          !settings.is_outside(known.interpolant.points()[row]))
        continue;
      const auto value_of = [&](const std::string& name) {
        return solution
            .values[std::ranges::find(diagram.variables, name) - diagram.variables.begin()];
      };
      const std::string name = std::ranges::min(diagram.nonnegative, {}, value_of);
      diagnostics.note(
          DoubtKind::attractor, solution.parameter,
          fmt::format(
              "stable solutions with a negative {0}, as at {1}, are not counted in what attracts, "
              "since {0} cannot get there from `initial`; to count them, give it a `domain` with a "
              "negative bound",
              name, settings.at(solution.parameter)));
      return;
    }
  }
}

/// Where nothing is known to attract, and no other doubt says why.
void check_unknown(const explore::Settings& settings, const std::vector<Regime>& regimes,
                   explore::Diagnostics& diagnostics) {
  const Options& options = settings.options();
  std::vector<Regime> parts = regimes;
  explore::mark_doubts(diagnostics.doubts(), parts);
  for (const Regime& part : parts) {
    if (part.in_doubt || part.attractors.front().kind != AttractorKind::unknown) continue;
    // Without the search or without cycles, such gaps are what was asked for.
    diagnostics.add({options.search && options.cycles ? DoubtLevel::warning : DoubtLevel::note,
                     DoubtKind::attractor, Range{part.from, part.to},
                     "nothing was found to attract " + settings.over({part.from, part.to}),
                     "nothing attracts", options.search ? settings.more_effort() : "the search"});
  }
}

/// Where nothing draws trajectories in, a solution is neither stable nor unstable by nature.
void excuse_neutral(const std::vector<Regime>& regimes, explore::Diagnostics& diagnostics) {
  std::erase_if(diagnostics.all(), [&](const explore::Diagnostic& diagnostic) {
    const auto stretch = diagnostic.place.first;
    if (diagnostic.kind != DoubtKind::stability || !stretch) return false;
    return std::ranges::all_of(regimes, [&](const Regime& regime) {
      return regime.to < stretch->low || regime.from > stretch->high ||
             std::ranges::count(regime.attractors, AttractorKind::neutral, &Attractor::kind) > 0;
    });
  });
}

/// What was found with one parameter lies at the other's value in the model.
void add_second_parameter(const model::Parameter& second, Range range, Diagram& diagram) {
  diagram.second = {second.name, range};
  const auto complete = [&](Solution& solution) {
    solution.second_parameter = solution.second_parameter.value_or(second.value);
  };
  for (SpecialPoint& point : diagram.points) complete(point.solution);
  for (Branch& branch : diagram.branches)
    std::for_each(branch.solutions.begin(), branch.solutions.end(), complete);
}

void require_something(const model::Definition& definition, const Options& options,
                       const Diagram& diagram) {
  const auto has_attractor = [](const Regime& regime) {
    const AttractorKind kind = regime.attractors.front().kind;
    return kind != AttractorKind::escape && kind != AttractorKind::unknown;
  };
  if (!diagram.complete || !diagram.branches.empty() ||
      std::any_of(diagram.regimes.begin(), diagram.regimes.end(), has_attractor))
    return;
  const bool escapes = diagram.regimes.front().attractors.front().kind == AttractorKind::escape;
  throw Error(fmt::format(
      "{}: no isolated equilibrium or cycle was found for {} from {:g} to {:g}{}. Check the "
      "equations, `domain` and `initial`{}{}",
      definition.source, diagram.parameter, diagram.range.low, diagram.range.high,
      escapes ? ", and trajectories leave the domain or grow without bound" : "",
      options.search
          ? "; if the equations conserve a quantity that is not linear in the variables, "
            "or that depends on the varied parameter, use it to remove a variable"
          : ", or allow the search",
      diagram.warnings.empty() ? "" : ". Note that " + diagram.warnings[0]));
}

/// Makes `options` fit the model, and the model fit to be explored.
model::Definition prepared(const Model& model, Options& options,
                           explore::Diagnostics& diagnostics) {
  std::vector<std::string> warnings;
  std::vector<std::string> notes;
  model::Definition definition = model::configure(definition_of(model), options, warnings, &notes);
  for (std::string& note : notes) diagnostics.note(DoubtKind::accuracy, {}, std::move(note));
  for (std::string& warning : warnings)
    diagnostics.warn(DoubtKind::accuracy, {}, std::move(warning));
  if (options.cycles && std::ssize(definition.variables) > explore::limits::cycle_dimension) {
    options.cycles = false;
    diagnostics.warn(DoubtKind::branch, {},
                     fmt::format("cycles are left out, since the model has more than {} variables",
                                 explore::limits::cycle_dimension));
  }
  explore::prepare(definition, options, diagnostics);
  return definition;
}

/// Gives points, and the ends and curves of such, the names that they have for this `kind`.
void name_points(const systems::Kind& kind, Diagram& diagram) {
  for (SpecialPoint& point : diagram.points) point.type = kind.name_of(point.type);
  for (Branch& branch : diagram.branches) {
    for (auto* type : {&branch.first_end.point, &branch.last_end.point, &branch.curve_of}) {
      if (*type) *type = kind.name_of(**type);
    }
  }
}

/// The eigenvalues and multipliers with which the algebraic variables return to their equations.
void drop_relaxation(const model::Definition& definition, double rate, Solution& solution) {
  const auto drop = [](auto& values, const auto& distance) {
    const auto nearest = std::ranges::min_element(values, {}, distance);
    // A large model lists only the leading ones.
    if (nearest != values.end() && distance(*nearest) < 0.5) values.erase(nearest);
  };
  const double decay = rate * solution.period.value_or(0);
  for (const model::Variable& variable : definition.variables) {
    if (!variable.is_algebraic) continue;
    drop(solution.eigenvalues, [=](Complex value) { return std::abs(value / rate + 1.0); });
    // Those that are lost in rounding have only its size.
    drop(solution.multipliers, [=](const Multiplier& multiplier) {
      const double shrinking = -multiplier.log_modulus;
      return std::abs(shrinking - decay) / (std::abs(shrinking) + decay) / 2;
    });
  }
}

/// Measures that only served a report, and modes that are not the model's.
void drop_auxiliaries(const model::Definition& definition, Diagram& diagram) {
  const auto drop = [&, count = diagram.measures.size()](Solution& solution) {
    if (solution.measures.size() > count) solution.measures.resize(count);
    if (definition.relaxation) drop_relaxation(definition, definition.relaxation->rate, solution);
  };
  for (Branch& branch : diagram.branches) std::ranges::for_each(branch.solutions, drop);
  for (Region& region : diagram.regions) std::ranges::for_each(region.solutions, drop);
  for (SpecialPoint& point : diagram.points) drop(point.solution);
}

/// Turns the coordinates in which `diagram` was computed into the model's own.
void present(const model::Definition& definition, std::span<const double> centres,
             Diagram& diagram) {
  drop_auxiliaries(definition, diagram);
  explore::remove_centres(centres, diagram);
  if (definition.second) {
    add_second_parameter(definition.parameters[definition.second->parameter],
                         definition.second->range, diagram);
  }
  explore::remove_transforms(definition, diagram);
  explore::remove_turns(definition, diagram);
}

}  // namespace

class Computation::State {
 public:
  State(const Model& model, Options options, std::function<void(const Change&)> listener)
      : options_(std::move(options)),
        definition_(prepared(model, options_, diagnostics_)),
        monitor_(options_),
        line_(centred_line()),
        listener_(std::move(listener)) {
    const model::System& system = line_->settings().scaled().system();
    describe_model(definition_, system, diagram_);
    note_set_aside(system, diagram_, diagnostics_);
    note_shifted_copies(system, diagnostics_);
    blank_ = diagram_;
    if (listener_) listen();
    line_->begin(/*is_aside=*/false);
  }

  bool step() {
    monitor_.adopt();
    if (!is_over_ && !line_->step()) conclude();
    return !is_over_;
  }

  [[nodiscard]] Diagram outline() const {
    Diagram diagram = blank_;
    diagram.complete = false;
    present(definition_, centres_, diagram);
    return diagram;
  }

  Diagram finish() {
    monitor_.adopt();
    if (!is_over_) {
      monitor_.stop();
      conclude();
    }
    publish();
    name_points(kind(), diagram_);
    store::sort_and_label(diagram_.points, line_->settings().scaled().width());
    if (options_.search) explore::fill_in_set_aside(line_->scaling(), diagram_);
    diagram_.complete = !monitor_.is_stopped();
    if (diagram_.complete) {
      excuse_neutral(diagram_.regimes, diagnostics_);
      check_unknown(line_->settings(), diagram_.regimes, diagnostics_);
    } else {
      diagram_.regimes.clear();
      diagram_.regions.clear();
      diagnostics_.warn(DoubtKind::branch, diagram_.range,
                        "the run was stopped before its end, so the diagram is incomplete");
    }
    present(definition_, centres_, diagram_);
    analysis::name_zeros(line_->settings().scaled().system().reduction().is_nonnegative, diagram_);
    diagram_.doubts = diagnostics_.doubts(definition_.varied().transform,
                                          line_->settings().variation(1).transform);
    explore::mark_doubts(diagram_.doubts, diagram_.regimes);
    for (const Doubt& doubt : diagram_.doubts)
      (doubt.level == DoubtLevel::warning ? diagram_.warnings : diagram_.notes)
          .push_back(doubt.message);
    require_something(definition_, options_, diagram_);
    return std::move(diagram_);
  }

 private:
  [[nodiscard]] const systems::Kind& kind() const {
    return systems::kind_of(line_->settings().scaled());
  }

  std::unique_ptr<explore::Line> centred_line() {
    monitor_.proceed("starting");
    explore::choose_transforms(definition_, options_, diagnostics_, monitor_);
    auto line = std::make_unique<explore::Line>(definition_, options_, diagnostics_, monitor_);
    const explore::Scaling& scaling = line->scaling();
    auto centres =
        search::far_centres(scaling.scaled(), scaling.pilots(), line->settings().given_value());
    if (std::ranges::all_of(centres, std::logical_not())) return line;
    line.reset();
    centres_ = std::move(centres);
    explore::move_to_centres(centres_, definition_);
    return std::make_unique<explore::Line>(definition_, options_, diagnostics_, monitor_);
  }

  void listen() {
    const auto action = [](bool is_new) {
      return is_new ? Change::Action::added : Change::Action::replaced;
    };
    line_->store().on_branch = [this, action](const Branch& branch, bool is_new) {
      Diagram one = blank_;
      one.branches = {branch};
      name_points(kind(), one);
      present(definition_, centres_, one);
      listener_({action(is_new), branch.id, one.branches.data(), nullptr});
    };
    line_->store().on_point = [this, action](const SpecialPoint& point, int id, bool is_new) {
      Diagram one = blank_;
      one.points = {point};
      name_points(kind(), one);
      present(definition_, centres_, one);
      listener_({action(is_new), id, nullptr, one.points.data()});
    };
  }

  void publish() {
    if (!options_.sensitivity) return line_->store().publish(diagram_);
    auto sensitivities = analysis::sensitivities_of(*line_, monitor_, diagnostics_);
    line_->store().publish(diagram_);
    for (std::size_t k = 0, listed = 0; k < sensitivities.size(); ++k) {
      if (!line_->store().points()[k].is_hidden)
        diagram_.points[listed++].sensitivity = std::move(sensitivities[k]);
    }
    for (const model::Parameter& parameter : definition_.parameters) {
      if (parameter.text.empty()) diagram_.parameter_values[parameter.name] = parameter.value;
    }
    for (const auto& varied : {definition_.continuation, definition_.second}) {
      if (!varied) continue;
      double& value = diagram_.parameter_values[definition_.name_of(*varied)];
      value = varied->transform.value(value);
    }
  }

  void conclude() {
    is_over_ = true;
    line_->conclude(diagram_);
    note_stable_outside(line_->settings(), line_->store(), diagram_, diagnostics_);
    explore::explore_plane(*line_, diagnostics_, monitor_, diagram_);
  }

  explore::Diagnostics diagnostics_;
  Options options_;
  model::Definition definition_;
  explore::Monitor monitor_;
  std::vector<double> centres_;  // empty if all are 0
  std::unique_ptr<explore::Line> line_;
  std::function<void(const Change&)> listener_;
  Diagram blank_;
  Diagram diagram_;
  bool is_over_ = false;
};

Computation::Computation(const Model& model, const Options& options,
                         std::function<void(const Change&)> listener) {
  if (const model::Definition& own = definition_of(model); own.space && own.grid_degree == 0) {
    refinement_ = std::make_unique<analysis::Refinement>(own, options);
  } else {
    state_ = std::make_unique<State>(model, options, std::move(listener));
  }
}

Computation::Computation(Computation&& other) noexcept = default;
Computation& Computation::operator=(Computation&& other) noexcept = default;
Computation::~Computation() = default;

bool Computation::step() {
  return refinement_ ? refinement_->step() : state_->step();
}

Diagram Computation::outline() const {
  return refinement_ ? refinement_->outline() : state_->outline();
}

Diagram Computation::finish() && {
  if (refinement_) return std::exchange(refinement_, nullptr)->finish();
  return std::exchange(state_, nullptr)->finish();
}

Diagram compute_diagram(const Model& model, const Options& options) {
  Computation computation(model, options);
  while (computation.step()) {
  }
  return std::move(computation).finish();
}

}  // namespace furca
