#include "search/conclusions.hpp"

#include "search/census.hpp"

namespace furca::search {
namespace {

using Reason = OpenQuestion::Reason;

/// An equilibrium of undecided stability that attracts on both sides does so in between, however
/// hard its basin is to hit.
void bridge_branches(ParameterSamples& samples) {
  std::map<const store::KnownBranch*, std::vector<ParameterSample*>>
      passed;  // since it was last seen
  for (auto& at_value : samples) {
    ParameterSample& sample = at_value.second;
    std::erase_if(passed, [&sample](const auto& entry) {
      return std::ranges::none_of(sample.traps, [&](const Trap& trap) {
        return trap.branch == entry.first && !trap.is_sure;
      });
    });
    for (const Trap& trap : sample.traps) {
      if (trap.is_sure || trap.branch == nullptr) continue;
      const Attractor attractor = store::attractor_of(*trap.branch);
      if (std::ranges::count(sample.observations, attractor, &ObservedAttractor::attractor) > 0) {
        for (ParameterSample* between : std::exchange(passed[trap.branch], {})) {
          if (std::ranges::count(between->observations, attractor, &ObservedAttractor::attractor) ==
              0)
            between->observations.push_back({attractor});
        }
      } else if (passed.contains(trap.branch)) {
        passed[trap.branch].push_back(&sample);
      }
    }
  }
}

double blur_of(const Search& search) {
  return Census::blur(search.options.effort) * search.scaled.width();
}

/// At the end of a cascade the exponent is 0 too. So a torus that lasts over no stretch to speak
/// of, beside a doubling or chaos, is not believed, unless a bifurcation gives birth to it.
void doubt_lone_tori(const Search& search, ParameterSamples& samples) {
  const auto is_torus = [](const ObservedAttractor& one) {
    return one.attractor.kind == AttractorKind::torus;
  };
  const double blur = blur_of(search);
  for (auto first = samples.begin(); first != samples.end();) {
    const auto end = std::find_if(first, samples.end(), [&](const auto& entry) {
      return std::ranges::none_of(entry.second.observations, is_torus);
    });
    const Range run{first->first, end == first ? first->first : std::prev(end)->first};
    const auto is_near = [&](double value) {
      return value > run.low - blur && value < run.high + blur;
    };
    const auto has_point = [&](PointType type) {
      return std::ranges::any_of(search.store.points(), [&](const store::KnownPoint& known) {
        return known.point.type == type && is_near(known.point.solution.parameter);
      });
    };
    const auto has_chaos = [&](const auto& entry) {
      return is_near(entry.first) &&
             std::ranges::count(entry.second.observations, Attractor{AttractorKind::chaos},
                                &ObservedAttractor::attractor) > 0;
    };
    const bool is_lone =
        first != end && run.high - run.low < blur && !has_point(PointType::torus) &&
        (has_point(PointType::period_doubling) || std::ranges::any_of(samples, has_chaos));
    for (; first != end && is_lone; ++first) {
      first->second.observations.remove_if(is_torus);
      first->second.has_lingerer = true;
    }
    first = end == samples.end() ? end : std::next(end);
  }
}

std::optional<Reason> question_of(const Search& search, const ObservedAttractor& observed,
                                  bool is_amid) {
  if (!search.options.cycles || !observed.cycle) return std::nullopt;
  if (observed.is_unsolved) return Reason::unsolved_cycle;
  if (!observed.is_narrow) return Reason::unfollowed_cycle;
  return is_amid ? Reason::window : Reason::narrow_cycle;
}

/// Where `observed` has not been carried for lack of effort.
void ask_for_ends(const Search& search, ParameterSamples& samples, const ParameterSample& sample,
                  const ObservedAttractor& observed, std::vector<OpenQuestion>& open) {
  const Range origin{sample.parameter, sample.parameter};
  for (const std::size_t side : {0, 1}) {
    const Gap gap = gap_beside(search.scaled, samples, sample, observed, side);
    // Whether it is a torus or chaos there, the next one says well enough.
    const auto is_covered = [&](const ParameterSample* one) {
      return observed.irregular && one->has_irregular();
    };
    if (std::ranges::all_of(gap.untried, is_covered) && (!gap.is_lost || is_covered(gap.end)))
      continue;
    if (gap.is_lost && may_be_transient(sample, observed, *gap.end)) {
      const auto [low, high] = std::minmax(sample.parameter, gap.end->parameter);
      open.push_back({Reason::loose_end, {low, high}, origin});
    }
    if (gap.untried.size() < 2) continue;
    const auto [low, high] =
        std::minmax(gap.untried.front()->parameter, gap.untried.back()->parameter);
    open.push_back({Reason::loose_end, {low, high}, origin});
  }
}

/// Joins the questions of one reason that touch. One that concerns so short a stretch that a few
/// more starts could as well have missed it, and at which something is known to attract, is slight.
void join_questions(const Search& search, const std::vector<double>& bare_values,
                    std::vector<OpenQuestion>& open) {
  std::ranges::stable_sort(open, {}, [](const OpenQuestion& one) {
    return std::pair{one.reason, one.where.low};
  });
  std::vector<OpenQuestion> joined;
  for (const OpenQuestion& question : open) {
    if (joined.empty() || joined.back().reason != question.reason ||
        joined.back().where.high < question.where.low)
      joined.push_back(question);
    OpenQuestion& last = joined.back();
    last.is_hole = last.is_hole || question.is_hole;
    last.where.high = std::max(last.where.high, question.where.high);
    last.origins = {std::min(last.origins.low, question.origins.low),
                    std::max(last.origins.high, question.origins.high)};
  }
  std::map<Reason, double> widths;
  for (const OpenQuestion& question : joined)
    widths[question.reason] += question.where.high - question.where.low;
  const double blur = blur_of(search);
  for (OpenQuestion& question : joined) {
    const auto [low, high] = question.where;
    const auto is_within = [&](double value) {
      return value > question.where.low && value < question.where.high;
    };
    question.is_slight =
        !question.is_hole && high - low < blur &&
        widths[question.reason] < (question.reason == Reason::unfollowed_cycle ? 1 : 4) * blur &&
        std::ranges::none_of(search.asked, is_within) &&
        std::ranges::none_of(bare_values, is_within);
  }
  open = std::move(joined);
}

/// Reads the samples one by one.
class Reader {
 public:
  Reader(const Search& search, ParameterSamples& samples)
      : search_(search),
        samples_(samples),
        ends_(store::ends_of_stability(search.scaled, search.store)) {}

  void read(const ParameterSample& sample) {
    // A solution that is about to lose its stability is slow to draw trajectories in.
    const bool is_unsettled = (sample.has_lingerer || sample.has_drifter) &&
                              !(sample.has_stable_branch() && is_near_end(sample.parameter));
    const bool is_amid =
        (is_unsettled || !sample.observations.empty()) &&
        (sample.has_irregular() || (!sample.has_dweller && is_amid_irregular(samples_, sample)));
    store::Observation seen{sample.parameter};
    const bool has_window = take_observations(sample, is_amid, seen.attractors);
    if (sample.has_pile_up) found_.open.push_back({Reason::pile_up, cell_of(sample)});
    if (sample.has_dweller) found_.open.push_back({Reason::dwelling, cell_of(sample)});
    // Weak chaos and narrow windows are part of the chaos round them.
    if ((has_window || (is_unsettled && is_amid)) && !sample.has_irregular()) {
      amid_irregular_.push_back(found_.observations.size());
    } else if (sample.has_stable_branch() || !seen.attractors.empty()) {
      if (!is_amid) ask_about_unsettled(sample, /*has_attractor=*/true);
    } else if (const auto kind = kind_without_attractor(sample)) {
      seen.attractors = {{*kind}};
      if (kind == AttractorKind::unknown) bare_values_.push_back(sample.parameter);
    } else {
      return;
    }
    found_.observations.push_back(std::move(seen));
  }

  Conclusions finish() && {
    fill_bare_pieces();
    // They take the kind of the nearest torus or chaos.
    for (const std::size_t k : amid_irregular_) {
      store::Observation& seen = found_.observations[k];
      const auto distance = [&](const IrregularAttractor& one) {
        return std::abs(one.parameter - seen.parameter);
      };
      seen.attractors.push_back({std::ranges::min_element(found_.irregular, {}, distance)->kind});
      seen.is_in_window = true;
    }
    join_questions(search_, bare_values_, found_.open);
    return std::move(found_);
  }

 private:
  /// A short stretch that no simulation has reached, as beyond the last doubling of a cascade,
  /// belongs to the irregular motion next to it.
  void fill_bare_pieces() {
    const double reach = blur_of(search_) / 2;
    for (const Regime& piece : store::pieces_of_range(search_.scaled, search_.store)) {
      const auto is_within = [&](const store::Observation& seen) {
        return seen.parameter >= piece.from && seen.parameter <= piece.to;
      };
      const auto is_near = [&](const IrregularAttractor& one) {
        return one.parameter > piece.to - reach && one.parameter < piece.from + reach;
      };
      const auto tells = [&](const store::Observation& seen) {
        return is_within(seen) && !seen.attractors.empty();
      };
      if (!piece.attractors.empty() || std::ranges::any_of(found_.observations, tells) ||
          std::ranges::none_of(found_.irregular, is_near))
        continue;
      for (std::size_t k = 0; k < found_.observations.size(); ++k) {
        if (is_within(found_.observations[k]) && std::ranges::count(amid_irregular_, k) == 0)
          amid_irregular_.push_back(k);
      }
      if (std::ranges::any_of(found_.observations, is_within)) continue;
      amid_irregular_.push_back(found_.observations.size());
      found_.observations.push_back({(piece.from + piece.to) / 2});
    }
  }

  /// From one neighbour to the other.
  [[nodiscard]] Range cell_of(const ParameterSample& sample) const {
    const auto [below, above] = neighbours_of(samples_, sample);
    return {below != nullptr ? below->parameter : search_.scaled.ranges[0].low,
            above != nullptr ? above->parameter : search_.scaled.ranges[0].high};
  }

  /// Next to a bifurcation all is slow, and its normal form says what happens.
  [[nodiscard]] bool is_near_end(double value) const {
    const Range range = search_.scaled.ranges[0];
    return std::ranges::any_of(ends_, [&](const store::StableEnd& end) {
      return std::abs(end.value - value) < blur_of(search_) / 2 && end.value > range.low &&
             end.value < range.high;
    });
  }

  /// Returns whether one is a narrow window, which is not among the `attractors`.
  bool take_observations(const ParameterSample& sample, bool is_amid,
                         std::vector<Attractor>& attractors) {
    bool has_window = false;
    for (const ObservedAttractor& observed : sample.observations) {
      // What could not be solved, and was seen at one value only, may be the integration's error.
      const auto has_it = [&](ParameterSample* next) {
        return next != nullptr && next->like(search_.scaled.system(), observed) != nullptr;
      };
      if (observed.is_unsolved && sample.has_stable_branch() &&
          std::ranges::none_of(neighbours_of(samples_, sample), has_it)) {
        if (!is_near_end(sample.parameter))
          found_.open.push_back({Reason::lingering, cell_of(sample)});
        continue;
      }
      const auto reason = question_of(search_, observed, is_amid);
      // A narrow cycle is left out by design, unless its branch was wanted, or could not have been
      // had.
      const bool is_hole = reason == Reason::narrow_cycle && !sample.has_stable_branch() &&
                           (observed.revolution.size() == 0 || search_.is_starved());
      if (reason) found_.open.push_back({*reason, cell_of(sample), {}, is_hole});
      if (observed.irregular && observed.irregular->parameter == sample.parameter) {
        found_.irregular.push_back(*observed.irregular);
        std::ranges::copy(observed.irregular_images, std::back_inserter(found_.irregular));
      }
      if (!observed.is_narrow) ask_for_ends(search_, samples_, sample, observed, found_.open);
      if (reason != Reason::window)
        attractors.insert(attractors.end(), observed.copies(), observed.attractor);
      has_window = has_window || reason == Reason::window;
    }
    std::ranges::stable_sort(attractors, {}, [](const Attractor& one) {
      return std::pair{one.kind, one.branch};
    });
    return has_window;
  }

  /// Returns whether a trajectory was given up there.
  bool ask_about_unsettled(const ParameterSample& sample, bool has_attractor) {
    if (!sample.has_lingerer && !sample.has_drifter && !sample.has_crawler) return false;
    const Reason reason = sample.has_lingerer                    ? Reason::lingering
                          : sample.has_drifter || !has_attractor ? Reason::drifting
                                                                 : Reason::slow;
    if (!is_near_end(sample.parameter)) found_.open.push_back({reason, cell_of(sample)});
    return true;
  }

  /// Nothing if it has no evidence: it may have had no trajectory, or one that ended on a saddle.
  std::optional<AttractorKind> kind_without_attractor(const ParameterSample& sample) {
    if (ask_about_unsettled(sample, /*has_attractor=*/false)) {
      if (is_near_end(sample.parameter)) return std::nullopt;
    } else if (sample.has_breakdown && !sample.has_escape) {
      found_.open.push_back({Reason::breakdown, cell_of(sample)});
    } else if (!sample.has_escape && !sample.has_pile_up && !sample.has_dweller) {
      return std::nullopt;
    }
    return sample.has_escape && !sample.has_lingerer ? AttractorKind::escape
                                                     : AttractorKind::unknown;
  }

  const Search& search_;
  ParameterSamples& samples_;
  std::vector<store::StableEnd> ends_;
  Conclusions found_;
  std::vector<double> bare_values_;          // at which nothing is known to attract
  std::vector<std::size_t> amid_irregular_;  // of the observed attractors
};

}  // namespace

Conclusions conclusions_of(const Search& search, ParameterSamples& samples) {
  bridge_gaps(search.scaled, samples);
  bridge_branches(samples);
  doubt_lone_tori(search, samples);
  Reader reader(search, samples);
  for (const auto& [value, sample] : samples) reader.read(sample);
  return std::move(reader).finish();
}

}  // namespace furca::search
