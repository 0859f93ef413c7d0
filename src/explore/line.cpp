#include "explore/line.hpp"

#include <fmt/format.h>

#include "cycles/scheme.hpp"
#include "explore/limits.hpp"
#include "explore/start.hpp"
#include "explore/survey.hpp"

namespace furca::explore {
namespace {

Options aside(Options options, Monitor& monitor) {
  // It only has to give starts and signs.
  constexpr double side_tolerance = 1e-6;
  options.tolerance = std::max(options.tolerance, side_tolerance);
  options.threads = 1;
  options.max_doublings = std::min(options.max_doublings, limits::side_doublings);
  options.on_trace = nullptr;
  options.on_progress = [&monitor](const Progress& progress) {
    return monitor.proceed(progress.activity);
  };
  return options;
}

/// `options`, without cycles if they would need more memory than a machine can be expected to have.
Options within_reach(Options options, const model::Frame& frame, Remarks& remarks) {
  const bool has_leaps = frame.system().is_map() || frame.system().has_events();
  if (!options.cycles || frame.dimension() <= cycles::largest_dense_dimension ||
      (!has_leaps && cycles::has_sparse_scheme(options.method, frame.fields->plain())))
    return options;
  options.cycles = false;
  remarks.warn(
      fmt::format("cycles are left out, since with more than {} variables they need collocation, "
                  "and a smooth model in which each rate depends on few variables",
                  cycles::largest_dense_dimension));
  return options;
}

}  // namespace

Line::Line(const model::Definition& definition, const Options& options, Remarks& remarks,
           Monitor& monitor, const Terrain* pattern)
    : terrain_(definition, options, monitor, pattern),
      options_(within_reach(options, terrain_.frame(), remarks)),
      study_(definition, terrain_.frame(), options_),
      atlas_(terrain_.frame()),
      explorer_(study_, atlas_, remarks, monitor) {}

void Line::explore(Diagram& diagram, double most_turns) {
  explore_from_initial(explorer_, terrain_);
  explorer_.explore_queued(Priority::equilibria);
  std::vector<atlas::Sighting> sightings;
  if (study_.options().search && !explorer_.context().monitor.is_stopped())
    sightings = survey(explorer_, terrain_, most_turns, diagram);
  explorer_.explore_queued(Priority::outside);
  diagram.regimes = atlas::regimes_of(terrain_.frame(), atlas_, std::move(sightings));
}

SideLine::SideLine(model::Definition changed, Options asked, Monitor& main_monitor,
                   const Terrain* pattern)
    : definition(std::move(changed)),
      options(aside(std::move(asked), main_monitor)),
      monitor(options),
      line(definition, options, remarks, monitor, pattern) {
  line.explore(diagram, limits::side_turns);
}

}  // namespace furca::explore
