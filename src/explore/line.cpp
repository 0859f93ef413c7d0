#include "explore/line.hpp"

#include <fmt/format.h>

#include "cycles/problem.hpp"
#include "cycles/scheme.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/start.hpp"

namespace furca::explore {
namespace {

Options aside(Options options, Monitor& monitor) {
  options = for_starts(std::move(options));
  options.threads = 1;
  options.symmetry = false;
  options.max_doublings = std::min(options.max_doublings, 2);
  options.on_progress = [&monitor](const Progress& progress) {
    return monitor.proceed(progress.activity);
  };
  return options;
}

/// `options`, without cycles if those are not to be had.
Options within_reach(Options options, const model::ScaledSystem& scaled, Diagnostics& diagnostics) {
  if (!options.cycles || affords_cycles(scaled, options.method)) return options;
  options.cycles = false;
  diagnostics.warn(
      DoubtKind::branch, scaled.ranges[0],
      fmt::format("cycles are left out, since with more than {} variables they need collocation, "
                  "and a smooth model in which each rate depends on few variables",
                  cycles::largest_dense_dimension));
  return options;
}

/// The narrow windows within chaos are left out with a note. So trouble with one that was followed
/// is no graver, if chaos was seen close to it on both sides.
void rank_doubts_in_windows(const Explorer& explorer,
                            const std::vector<IrregularAttractor>& irregular,
                            Diagnostics& diagnostics) {
  const model::ScaledSystem& scaled = explorer.settings().scaled();
  const double blur = scaled.width() * search::Census::blur(explorer.settings().options().effort);
  const auto is_window = [&](const Diagnostic& diagnostic, Range around) {
    return std::ranges::any_of(explorer.store().branches(), [&](const store::KnownBranch& known) {
      return known.branch.id == diagnostic.branch && known.branch.kind == BranchKind::cycle &&
             store::stable_part(scaled, known, around).length < blur / 2;
    });
  };
  const auto is_seen = [&](double from, double to) {
    return std::ranges::any_of(irregular, [=](const IrregularAttractor& one) {
      return one.parameter >= from && one.parameter <= to;
    });
  };
  for (Diagnostic& diagnostic : diagnostics.all()) {
    const auto place = diagnostic.place.first;
    if (place && is_seen(place->high - blur, place->high) &&
        is_seen(place->low, place->low + blur) &&
        (diagnostic.is_intricate || is_window(diagnostic, {place->low - blur, place->high + blur})))
      diagnostic.severity = Severity::note;
  }
}

/// A mesh's error in the fastest exponent of a very stiff cycle exceeds 1, so on its canard the
/// other multipliers may cross the unit circle by noise. Where a fold is listed there, and
/// accurately, that hides nothing that could be seen.
void rank_doubts_on_canards(const Explorer& explorer, Diagnostics& diagnostics) {
  const double width = explorer.settings().scaled().width();
  for (Diagnostic& diagnostic : diagnostics.all()) {
    const auto place = diagnostic.place.first;
    if (!place || diagnostic.kind == DoubtKind::branch) continue;
    const auto is_near = [&](const Solution& row) {
      return std::max(place->high - row.parameter, row.parameter - place->low) <
             store::narrowest_gap * width;
    };
    const auto is_stiff_there = [&](const store::KnownBranch& known) {
      return known.branch.id == diagnostic.branch &&
             std::ranges::any_of(known.branch.solutions, [&](const Solution& row) {
               return is_near(row) && row.multipliers.size() > 1 &&
                      row.multipliers.back().log_modulus * cycles::Problem::usual_tolerance < -1;
             });
    };
    const auto is_sure_fold = [&](const store::KnownPoint& known) {
      return known.point.type == PointType::cycle_fold && is_near(known.point.solution) &&
             known.point.error <= explorer.settings().options().tolerance * width;
    };
    if (std::ranges::any_of(explorer.store().branches(), is_stiff_there) &&
        std::ranges::any_of(explorer.store().points(), is_sure_fold))
      diagnostic.severity = Severity::note;
  }
}

}  // namespace

Line::Line(const model::Definition& definition, const Options& options, Diagnostics& diagnostics,
           Monitor& monitor, const Scaling* pattern)
    : scaling_(definition, options, monitor, pattern),
      options_(within_reach(options, scaling_.scaled(), diagnostics)),
      settings_(definition, scaling_.scaled(), options_),
      store_(scaling_.scaled()),
      explorer_(settings_, store_, diagnostics, monitor) {}

void Line::begin(bool is_aside) {
  explorer_.tasks().add(Rank::equilibria, [this](Turn& /*turn*/) {
    explore_from_initial(explorer_, scaling_);
    return false;
  });
  if (options_.search) survey_.emplace(explorer_, scaling_, is_aside);
}

void Line::conclude(Diagram& diagram) {
  if (survey_) observations_ = survey_->conclude(diagram);
  if (!explorer_.context().monitor.is_stopped()) explorer_.tasks().close();
  explorer_.check_accuracy();
  rank_doubts_on_canards(explorer_, explorer_.diagnostics());
  rank_doubts_in_windows(explorer_, diagram.irregular, explorer_.diagnostics());
  diagram.regimes = store::regimes_of(scaling_.scaled(), store_, observations_);
}

double Line::extend(std::vector<Seed> seeds, Diagram& diagram) {
  const std::size_t known = store_.branches().size();
  // A curve has shown only that these exist, so trouble further along them hides nothing else.
  Diagnostics doubts;
  Explorer explorer(settings_, store_, doubts, explorer_.context().monitor, effort_for_starts);
  for (Seed& seed : seeds) explorer.queue(std::move(seed));
  explorer.explore_queued();
  explorer.tasks().close();
  for (Diagnostic& doubt : doubts.all()) {
    doubt.severity = Severity::note;
    explorer_.diagnostics().add(std::move(doubt));
  }
  for (std::size_t k = known; k < store_.branches().size(); ++k) {
    const store::KnownBranch& added = store_.branches()[k];
    const Range stable = store::stable_part(scaling_.scaled(), added).hull;
    // What a simulation settled on there may now have its branch.
    for (store::Observation& seen : observations_) {
      if (seen.parameter < stable.low || seen.parameter > stable.high) continue;
      const auto found =
          std::ranges::find(seen.attractors, Attractor{store::attractor_of(added).kind});
      if (found != seen.attractors.end()) {
        seen.attractors.erase(found);
      } else if (added.branch.kind == BranchKind::cycle &&
                 std::exchange(seen.is_in_window, false)) {
        seen.attractors.pop_back();
      }
    }
  }
  diagram.regimes = store::regimes_of(scaling_.scaled(), store_, observations_);
  return explorer.spent();
}

SideLine::SideLine(model::Definition changed, Options asked, Monitor& main_monitor,
                   const Scaling* pattern)
    : definition(std::move(changed)),
      options(aside(std::move(asked), main_monitor)),
      monitor(options),
      line(definition, options, diagnostics, monitor, pattern) {
  line.begin(/*is_aside=*/true);
  while (line.step()) {
  }
  line.conclude(diagram);
}

}  // namespace furca::explore
