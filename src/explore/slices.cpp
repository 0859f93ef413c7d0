#include "explore/slices.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "cycles/revolutions.hpp"
#include "equilibria/root_finder.hpp"
#include "explore/cycle_branch.hpp"
#include "explore/equilibrium_branch.hpp"
#include "explore/limits.hpp"
#include "explore/plane.hpp"
#include "explore/setup.hpp"
#include "furca/errors.hpp"
#include "model/vocabulary.hpp"
#include "search/parallel.hpp"
#include "search/values.hpp"
#include "store/regions.hpp"

namespace furca::explore {
namespace {

/// How many slices there are along the first parameter, and along the second.
struct SliceCounts {
  std::array<int, 2> whole;  ///< with cycles and the search
  std::array<int, 2> light;  ///< with only the equilibria that `initial` leads to
  int further;               ///< in each round, through regions that no whole slice has crossed
};
constexpr SliceCounts usual_slices{{6, 3}, {17, 17}, 4};
constexpr SliceCounts costly_slices{{4, 2}, {17, 17}, 4};
constexpr SliceCounts few_slices{{2, 1}, {5, 5}, 2};
constexpr Index largest_finely_sliced = 12;
constexpr int further_rounds = 3;
// At an effort of 1, and as the queue counts: further slices are taken until the plane has had the
// first, and branches are added to slices until they have had the second. There are fewer
// slices where the model's own has taken more than the third.
constexpr double plane_allowance = 4.5e6;
constexpr double completing_allowance = 3e5;
constexpr double costly_line = 4e5;
// As a share of the range, at an effort of 1: a long orbit that is stable over less lives in a
// sliver.
constexpr double sliver_width = 1.0 / 64;

/// Where a slice lies.
struct Cut {
  Index varied = 0;
  double other = 0;  ///< the value of the parameter that is not varied
  bool is_whole = true;
};

std::vector<Cut> first_cuts(const model::ScaledSystem& scaled, const SliceCounts& counts) {
  std::vector<Cut> cuts;
  for (const Index varied : {0, 1}) {
    const auto [low, high] = scaled.ranges[1 - varied];
    const int count = counts.whole.at(varied);
    for (int k = 0; k < count; ++k)
      cuts.push_back({varied, std::lerp(low, high, (k + model::off_half) / count)});
  }
  for (const Index varied : {0, 1}) {
    for (const double other :
         search::spread_over(scaled.ranges[1 - varied], counts.light.at(varied)))
      cuts.push_back({varied, other, false});
  }
  return cuts;
}

bool has_same_state(const model::System& a, const model::System& b) {
  if (a.dimension() != b.dimension()) return false;
  for (Index i = 0; i < a.dimension(); ++i) {
    if (a.number_of(i) != b.number_of(i) || a.placement(i).origin != b.placement(i).origin)
      return false;
  }
  return true;
}

/// A diagram along a cut.
struct Slice {
  Cut cut;
  Line* line = nullptr;
  Diagram* diagram = nullptr;
  std::unique_ptr<SideLine> owner;  ///< of these, unless it is the model's own
  std::size_t points_taken = 0;
  int last_curve_checked = 0;

  [[nodiscard]] store::Transect transect() const {
    std::vector<Regime> regimes = diagram->regimes;
    for (Regime& regime : regimes) regime.in_doubt = is_open(regime);
    return store::transect_of(line->settings().scaled(), line->store(), std::move(regimes),
                              cut.varied, cut.other);
  }
  /// Whether its small effort did not reach to carry an attractor into `regime`.
  [[nodiscard]] bool is_open(const Regime& regime) const {
    if (!owner || !(regime.from_is_approximate || regime.to_is_approximate)) return false;
    return std::ranges::any_of(owner->diagnostics.all(), [&](const Diagnostic& doubt) {
      const auto stretch = doubt.place.first;
      return doubt.kind == DoubtKind::attractor && stretch && stretch->low >= regime.from &&
             stretch->high <= regime.to;
    });
  }
  [[nodiscard]] Solution place_of(double value) const {
    return {.parameter = cut.varied == 0 ? value : cut.other,
            .second_parameter = cut.varied == 0 ? cut.other : value};
  }
};

/// The share of its range over which the attractors exist that are lost at `value`.
double width_bounded(const model::ScaledSystem& scaled, const std::vector<store::StableEnd>& ends,
                     double value) {
  double width = 0;
  for (const store::StableEnd& end : ends) {
    if (std::abs(end.value - value) <=
        continuation::error_margin * least_point_error * scaled.width())
      width = std::max(width, end.length / scaled.width());
  }
  return width;
}

/// The state of the exploration of a plane.
class Slicer {
 public:
  Slicer(Line& line, Diagram& diagram, const Settings& settings, Diagnostics& diagnostics,
         Monitor& monitor)
      : line_(line),
        settings_(settings),
        plane_{settings, curves::Derivatives(*settings.scaled().fields)},
        explorer_(settings, line.store(), diagnostics, monitor) {
    const double other = settings.definition().parameters[settings.variation(1).parameter].value;
    take(slices_.emplace_back(Slice{{0, other}, &line, &diagram}));
  }

  /// Notes a curve for each new bifurcation of `slice`.
  void take(Slice& slice) {
    const Settings& own = slice.line->settings();
    const auto& points = slice.line->store().points();
    const auto ends = store::ends_of_stability(own.scaled(), slice.line->store());
    for (; slice.points_taken < points.size(); ++slice.points_taken) {
      const store::KnownPoint& known = points[slice.points_taken];
      const PointType type = known.point.type;
      // A SNIC is on its fold's curve.
      if ((type == PointType::report && known.point.condition.empty()) || type == PointType::snic ||
          known.point.second_error)
        continue;
      const bool is_outside = own.is_outside(known.signature);
      if (is_outside && slice.owner) continue;
      const Solution place = slice.place_of(known.point.solution.parameter);
      if (auto start = start_in_plane(known, own.scaled(), slice.cut)) {
        note_curve(std::move(*start),
                   width_bounded(own.scaled(), ends, known.point.solution.parameter), !slice.owner,
                   is_outside);
      } else if (!is_outside) {
        const std::string failure = " is not followed in the second parameter";
        explorer_.diagnostics().add({Severity::warning, DoubtKind::branch, place,
                                     settings_.name(type, place) + failure,
                                     std::string(model::words_for(type).phrase) + failure});
      }
    }
  }

  /// Its priority is the `width` of what it bounds.
  void note_curve(CurveStart start, double width, bool is_own, bool is_outside) {
    const bool is_long = start.cycle.size() > 0 && std::round(cycles::turns_of(start.cycle)) > 1;
    // A curve of reports was asked for.
    const bool is_wide =
        width * settings_.options().effort > sliver_width || start.type == PointType::report;
    const bool is_connection = start.leg.has_value();
    Seed seed = curve_seed(plane_, std::move(start));
    if (is_long && !is_wide && settings_.options().effort <= 1) {
      return explorer_.diagnostics().add(
          {Severity::note,
           DoubtKind::branch,
           seed.place,
           "the curves of long orbits that attract only in slivers, or not at all, are left out",
           {},
           settings_.more_effort()});
    }
    const bool shows = is_wide || (is_own && !is_long && (width > 0 || is_connection));
    if (seed.rank == Rank::stable && !shows) seed.best_rank = seed.rank = Rank::unstable;
    if (is_outside) seed.rank = Rank::outside;
    seeds_.emplace(std::tuple{!is_own || is_long, -width}, std::move(seed));
  }

  /// Where a curve crosses `slice` at no point of it, the slice lacks a branch.
  void complete(Slice& slice) {
    const Settings& own = slice.line->settings();
    if (!has_same_state(own.scaled().system(), settings_.scaled().system())) return;
    std::vector<Seed> seeds;
    const int checked = slice.last_curve_checked;
    for (const store::Crossing& crossing :
         store::crossings_of(settings_.scaled(), explorer_.store(), slice.transect())) {
      const store::KnownBranch& curve = *crossing.curve;
      const Index row = crossing.pass.segment;
      slice.last_curve_checked = std::max(slice.last_curve_checked, curve.branch.id);
      if (!crossing.is_missing || curve.branch.id <= checked ||
          (slice.owner && !store::is_on_border(curve.branch.curve_of.value_or(PointType::fold),
                                               curve.branch.solutions[row])))
        continue;
      const continuation::Signature& place = crossing.pass.signature;
      const double value = place.parameters()[slice.cut.varied] * own.scaled().width();
      if (const auto orbit = curve.orbits[row] ? curve.orbits[row] : curve.orbits[row + 1]) {
        seeds.push_back(nearest_cycle_seed(own, *orbit, value));
      } else if (place.kind() == continuation::Signature::Kind::equilibrium) {
        Vector guess(1 + own.scaled().dimension());
        guess << value, place.centre().cwiseProduct(settings_.scaled().scales);
        if (const auto root = equilibria::RootFinder(own.scaled()).nearest(guess))
          seeds.push_back(equilibrium_seed(own, {*root}));
      }
    }
    if (seeds.empty()) return;
    if (completing_work_ > completing_allowance * settings_.options().effort) {
      return explorer_.diagnostics().add(
          {Severity::note,
           DoubtKind::branch,
           slice.place_of(seeds[0].place.first.value_or(Range()).low),
           "some slices lack branches whose curves cross them",
           {},
           settings_.more_effort()});
    }
    completing_work_ += slice.line->extend(std::move(seeds), *slice.diagram);
    take(slice);
  }

  void slice(const std::vector<Cut>& cuts) {
    std::vector<std::unique_ptr<SideLine>> slices(cuts.size());
    std::vector<std::string> failures(cuts.size());
    Monitor& monitor = explorer_.context().monitor;
    // No slice depends on the curves, so those that come first in any case go on meanwhile.
    queue_seeds(seeds_.lower_bound({true, -infinity}));
    const auto explore = [&](std::size_t job) {
      if (job == 0) return explorer_.explore_queued();
      const std::size_t k = job - 1;
      try {
        slices[k] = slice_at(cuts[k]);
      } catch (const Error& error) {
        failures[k] = error.what();
      }
    };
    search::for_each_in_parallel(1 + cuts.size(), settings_.options().threads, explore,
                                 [&] { return monitor.proceed("taking slices"); });
    for (std::size_t k = 0; k < cuts.size() && !monitor.is_stopped(); ++k) {
      if (!slices[k]) {
        doubt(cuts[k], settings_.scaled().ranges[cuts[k].varied], failures[k]);
        continue;
      }
      for (const Diagnostic& diagnostic : slices[k]->diagnostics.all()) {
        if (diagnostic.severity == Severity::warning && diagnostic.place.first)
          doubt(cuts[k], *diagnostic.place.first, diagnostic.text);
      }
      if (!slices[k]->diagram.irregular.empty()) {
        explorer_.diagnostics().add(
            {Severity::note,
             DoubtKind::branch,
             {},
             "the curves of narrow windows within irregular motion may be left out",
             {},
             settings_.more_effort()});
      }
      take(slices_.emplace_back(
          Slice{cuts[k], &slices[k]->line, &slices[k]->diagram, std::move(slices[k])}));
      if (!cuts[k].is_whole) slices_.pop_back();
    }
  }

  /// Follows what is noted, the widest first, and the curves that leave its points of
  /// codimension two.
  void follow_curves() {
    const auto& points = explorer_.store().points();
    do {
      queue_seeds(seeds_.end());
      explorer_.explore_queued();
      while (points_left_ < points.size() && settings_.options().cycles) {
        while (points_left_ < points.size()) branch_off(explorer_, plane_, points[points_left_++]);
        explorer_.explore_queued();
      }
      for (Slice& slice : slices_) {
        if (settings_.options().search && !explorer_.context().monitor.is_stopped())
          complete(slice);
      }
    } while (!seeds_.empty());
  }

  /// Remarks on the curves that the effort did not reach, and on points that are rough.
  void close() {
    explorer_.tasks().close();
    explorer_.check_accuracy();
  }

  /// Slices the plane until each region is known, or the rounds are spent.
  std::vector<Region> survey() {
    const model::ScaledSystem& scaled = settings_.scaled();
    const SliceCounts counts = scaled.dimension() > largest_finely_sliced ? few_slices
                               : line_.work() > costly_line * settings_.options().effort
                                   ? costly_slices
                                   : usual_slices;
    std::vector<Cut> cuts = first_cuts(scaled, counts);
    for (int round = 0;; ++round) {
      slice(cuts);
      follow_curves();
      std::vector<store::Transect> transects;
      std::ranges::transform(slices_, std::back_inserter(transects), &Slice::transect);
      const store::Partition partition(scaled, explorer_.store(), transects);
      cuts.clear();
      for (const double value : partition.gaps(counts.further)) cuts.push_back({0, value});
      if (!cuts.empty() && round < further_rounds * std::max(1.0, settings_.options().effort) &&
          affordable_slices() > 0 && !explorer_.context().monitor.is_stopped()) {
        cuts.resize(std::min(cuts.size(), affordable_slices()));
        continue;
      }
      if (!cuts.empty()) {
        explorer_.diagnostics().add({Severity::note,
                                     DoubtKind::attractor,
                                     {},
                                     "the smallest regions of the plane are left blank",
                                     {},
                                     settings_.more_effort()});
      }
      std::vector<Region> regions = partition.regions();
      if (std::ranges::any_of(regions, &Region::is_approximate)) {
        explorer_.diagnostics().note(
            DoubtKind::accuracy, {},
            "where a region's border lies on no curve, it is drawn midway between slices");
      }
      std::ranges::for_each(regions, [this](const Region& region) { doubt_if_unknown(region); });
      return regions;
    }
  }

 private:
  using Seeds = std::multimap<std::tuple<bool, double>, Seed>;

  void queue_seeds(Seeds::iterator last) {
    for (auto next = seeds_.begin(); next != last; next = seeds_.erase(next))
      explorer_.queue(std::move(next->second));
  }

  [[nodiscard]] std::size_t affordable_slices() const {
    double work = 1;
    for (const Slice& slice : slices_) work += slice.line->work();
    const double left =
        plane_allowance * settings_.options().effort - work - completing_work_ - explorer_.spent();
    return static_cast<std::size_t>(
        std::max(0.0, left / work * static_cast<double>(slices_.size())));
  }

  [[nodiscard]] std::unique_ptr<SideLine> slice_at(Cut cut) const {
    model::Definition definition = settings_.definition();
    definition.parameters[settings_.variation(1 - cut.varied).parameter].value = cut.other;
    definition.continuation.emplace(settings_.variation(cut.varied)).reports.clear();
    definition.second.reset();
    Options options = settings_.options();
    options.search = cut.is_whole;
    options.cycles = options.cycles && cut.is_whole;
    return std::make_unique<SideLine>(std::move(definition), std::move(options),
                                      explorer_.context().monitor, &line_.scaling());
  }

  /// `scaled` is that of the point's own slice, whose scales may differ from the plane's.
  [[nodiscard]] std::optional<CurveStart> start_in_plane(const store::KnownPoint& known,
                                                         const model::ScaledSystem& scaled,
                                                         Cut cut) const {
    if (!has_same_state(scaled.system(), settings_.scaled().system())) return std::nullopt;
    auto start = start_at(known, scaled, cut.varied, cut.other);
    for (const model::Condition& condition : settings_.definition().conditions) {
      if (start && start->condition == condition.words)
        start->level = {static_cast<Index>(condition.measure), condition.value, true};
    }
    if (!start || !start->leg) return start;
    connections::EquilibriumFinder finder(settings_.scaled());
    for (connections::Equilibrium* end : {&start->leg->from, &start->leg->to})
      *end = finder.near(end->state, start->x).value_or(*end);
    return start;
  }

  void doubt_if_unknown(const Region& region) {
    if (region.attractors.front().kind != AttractorKind::unknown) return;
    const Solution place{.parameter = region.inside.first,
                         .second_parameter = region.inside.second};
    explorer_.diagnostics().add(
        {settings_.options().cycles ? Severity::warning : Severity::note, DoubtKind::branch, place,
         "nothing was found to attract in the region round " + settings_.at(place),
         "an unknown region", settings_.more_effort()});
  }

  /// Of a `stretch` of the parameter that a slice varies.
  void doubt(Cut cut, Range stretch, const std::string& text) {
    if (!cut.is_whole) return;
    const Index fixed = 1 - cut.varied;
    Place place = cut.varied == 0 ? stretch : Range{cut.other, cut.other};
    place.second = cut.varied == 0 ? Range{cut.other, cut.other} : stretch;
    explorer_.diagnostics().add(
        {Severity::warning, DoubtKind::branch, place,
         fmt::format(
             "curves and regions may be missing or wrong near the slice at {} = {:.8g}, where {}",
             settings_.definition().name_of(settings_.variation(fixed)),
             settings_.value(cut.other, fixed), text),
         "a slice", settings_.more_effort()});
  }

  Line& line_;
  const Settings& settings_;
  Plane plane_;
  Explorer explorer_;
  Seeds seeds_;
  std::vector<Slice> slices_;  // the whole ones
  double completing_work_ = 0;
  std::size_t points_left_ = 0;  // so many have had their curves started
};

}  // namespace

void explore_plane(Line& line, Diagnostics& diagnostics, Monitor& monitor, Diagram& diagram) {
  const model::Definition& definition = line.settings().definition();
  if (!definition.second || monitor.is_stopped()) return;
  const model::Variation& second = *definition.second;
  model::ScaledSystem scaled = line.settings().scaled();
  if (scaled.dimension() > limits::curve_dimension) {
    return diagnostics.warn(
        DoubtKind::branch, {},
        fmt::format("no curves are followed in a model of more than {} variables",
                    limits::curve_dimension));
  }
  const auto system =
      make_system(definition, std::array{definition.varied().parameter, second.parameter},
                  scaled.system().reduction());
  if (system->dimension() != scaled.dimension()) {
    return diagnostics.warn(
        DoubtKind::branch, {},
        "no curves are followed, since a conserved total depends on the second parameter");
  }
  const model::Fields fields(*system);
  scaled.fields = &fields;
  scaled.ranges.push_back(second.range);
  scaled.is_wide = scaled.is_wide || !second.transform.is_linear();
  const Settings settings(definition, std::move(scaled), line.settings().options());
  Slicer slicer(line, diagram, settings, diagnostics, monitor);
  if (settings.options().search) {
    diagram.regions = slicer.survey();
  } else {
    slicer.follow_curves();
  }
  if (!monitor.is_stopped()) slicer.close();
}

}  // namespace furca::explore
