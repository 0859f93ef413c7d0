#include "explore/following.hpp"

#include <fmt/format.h>

#include "explore/identity.hpp"
#include "search/search.hpp"

namespace furca::explore {
namespace {

template <class Item>
void move_over(std::vector<Item>& from, std::vector<Item>& to) {
  std::ranges::move(std::exchange(from, {}), std::back_inserter(to));
}

/// Only one branch leaves a simple Hopf point or doubling, so one that ends there has turned round.
bool has_returned(const Seed::Origin& origin, Follower& direction) {
  const auto& points = direction.attempt().known.interpolant.points();
  if (!origin.has_one_branch || direction.end().value_or(BranchEnd()).point != origin.type)
    return false;
  const auto distance = [&](const continuation::Signature& signature) {
    return signature.offset_from(origin.row.signature).norm();
  };
  return std::ranges::any_of(points, [&](const continuation::Signature& signature) {
    return distance(signature) > square(continuation::error_margin) * distance(points.back());
  });
}

bool is_closed(const Follower& direction) {
  return direction.end().value_or(BranchEnd()).reason == EndReason::closed;
}

BranchEnd end_of(const Follower& direction) {
  return direction.end().value_or(
      BranchEnd{EndReason::limit, {}, "it goes on, but the effort did not reach further"});
}

bool is_sound(const std::unique_ptr<Follower>& direction) {
  return direction->attempt().is_sound;
}

bool warns(const std::unique_ptr<Follower>& direction) {
  const auto is_warning = [](const auto& diagnostic) {
    return diagnostic.severity == Severity::warning;
  };
  return std::ranges::any_of(direction->attempt().diagnostics, is_warning) ||
         std::ranges::any_of(direction->attempt().loose_ends, is_warning);
}

bool has_ended(const std::unique_ptr<Follower>& direction) {
  return direction->end().has_value();
}

}  // namespace

Following::Directions Following::set_out(double accuracy_gain, Turn& turn) {
  Directions directions;
  for (const double way : {-1.0, 1.0}) {
    auto start = seed_.start(context_, accuracy_gain);
    if (!start) {
      if (!start.rejection.is_refuted && directions.empty() && directions_.empty()) {
        preamble_.diagnostics = {{Severity::warning, DoubtKind::branch,
                                  seed_.origin ? seed_.origin->row.solution : seed_.place,
                                  seed_.failure}};
      }
      break;
    }
    preamble_.diagnostics.clear();
    if ((!seed_.origin || seed_.fork) && directions.empty()) {
      preamble_.original = branch_through(context_, seed_, *start);
      turn.spent[seed_.rank] +=
          start->branch_type->take_work() +
          search::lookup_work * static_cast<double>(context_.store.branches().size());
      if (preamble_.original != nullptr) break;
    }
    if (!seed_.origin) start->point.tangent *= way;
    Follower& direction = *directions.emplace_back(follower_from(seed_, std::move(*start)));
    advance_one(direction, turn, nullptr, way < 0);
    if (seed_.origin && has_returned(*seed_.origin, direction)) {
      const Solution& origin = seed_.origin->row.solution;
      direction.attempt().is_sound = false;
      direction.attempt().diagnostics.push_back(
          {Severity::warning, DoubtKind::branch, origin,
           fmt::format("the cycles from {} lead back to it, so they may be drawn twice, and points "
                       "where they turn may be missing",
                       context_.settings.name(seed_.origin->type, origin))});
    }
    if (seed_.origin || is_closed(direction)) break;
  }
  return directions;
}

void Following::begin(Turn& turn) {
  directions_ = set_out(1, turn);
  if (seed_.curve_of && !directions_.empty()) directions_.front()->advance(turn, nullptr);
  if (context_.monitor.is_stopped()) return;
  if (directions_.empty() && preamble_.diagnostics.empty()) return;
  if (!directions_.empty() && std::ranges::all_of(directions_, is_sound)) return;
  // A second try costs a few times the first, and must fit into a turn.
  const bool has_warned = std::ranges::any_of(directions_, warns);
  if (turn.spent.total() > Turn::of(turn.limit).limit[has_warned ? Rank::stable : Rank::unstable] &&
      !directions_.empty())
    return;

  Turn again{turn.limit};
  Directions careful = set_out(retry_gain, again);
  turn.spent.add(again.spent);
  const bool is_worse =
      careful.empty() ||
      (!directions_.empty() && !has_warned &&
       (std::ranges::any_of(careful, warns) ||
        std::ranges::count_if(careful, has_ended) < std::ranges::count_if(directions_, has_ended)));
  if (!is_worse) directions_.swap(careful);
  for (const auto& discarded : careful) move_over(discarded->attempt().traces, preamble_.traces);
}

void Following::advance(Turn& turn, const store::KnownBranch* stored) {
  if (!std::exchange(has_begun_, true)) return begin(turn);
  for (const auto& direction : directions_)
    advance_one(*direction, turn, stored,
                !directions_.back()->end() && direction != directions_.back());
}

// Curves are long, so one end must not starve the other.
void Following::advance_one(Follower& direction, Turn& turn, const store::KnownBranch* stored,
                            bool has_rival) const {
  Turn own{Work().add(turn.limit, seed_.curve_of && has_rival ? 0.5 : 1), turn.spent};
  direction.advance(own, stored);
  turn.spent = own.spent;
}

std::optional<Rank> Following::rank() const {
  if (!has_begun_) return seed_.rank;
  std::optional<Rank> most_urgent;
  for (const auto& [place, rank] : paused_ends())
    most_urgent = std::min(rank, most_urgent.value_or(rank));
  return most_urgent;
}

bool Following::may_lead_to(PointType type) const {
  return std::ranges::any_of(directions_, [=](const auto& direction) {
    const BranchEnd end = end_of(*direction);
    return end.point == type || !end.message.empty();
  });
}

std::vector<std::pair<Solution, Rank>> Following::paused_ends() const {
  std::vector<std::pair<Solution, Rank>> ends;
  for (const auto& direction : directions_) {
    if (is_closed(*direction)) return {};
    if (!direction->end())
      ends.emplace_back(direction->attempt().known.branch.solutions.back(), direction->rank());
  }
  return ends;
}

Attempt Following::take() {
  Attempt whole = std::exchange(preamble_, {});
  store::KnownBranch& known = whole.known;
  for (const auto& direction : directions_) {
    Attempt& part = direction->attempt();
    move_over(part.found_points, whole.found_points);
    move_over(part.diagnostics, whole.diagnostics);
    move_over(part.loose_ends, whole.loose_ends);
    move_over(part.joined_ends, whole.joined_ends);
    move_over(part.neighbours, whole.neighbours);
    move_over(part.parents, whole.parents);
    if (direction == directions_.front()) whole.traces.emplace_back();
    move_over(part.traces.back(), whole.traces.back());
    if (part.original != nullptr) whole.original = part.original;

    if (is_closed(*direction)) known = {};
    // Both directions have the start.
    const auto& rows = part.known.branch.solutions;
    for (std::size_t row = known.branch.solutions.empty() ? 0 : 1; row < rows.size(); ++row)
      known.add(rows[row], part.known.interpolant.points()[row], part.known.orbits[row]);
    known.branch.last_end = end_of(*direction);
    if (seed_.origin) {
      known.branch.first_end = {EndReason::point, seed_.origin->type};
    } else if (is_closed(*direction)) {
      // It came home only within its error, and must not seem to overlap itself.
      known.branch.solutions.back() = known.branch.solutions.front();
      known.branch.first_end = known.branch.last_end;
      break;
    } else if (direction == directions_.front()) {
      known.branch.first_end = known.branch.last_end;
      known.reverse();
    }
  }
  for (FoundPoint& found_point : whole.found_points) found_point.best_rank = seed_.best_rank;
  known.branch.kind = seed_.kind;
  known.branch.curve_of = seed_.curve_of;
  known.branch.condition = seed_.condition;
  known.branch.pattern = seed_.pattern;
  known.doublings = seed_.doublings;
  known.is_intricate = seed_.is_intricate;
  for (Diagnostic& diagnostic : whole.diagnostics) diagnostic.is_intricate = seed_.is_intricate;
  return whole;
}

Attempt follow_branch(const Context& context, const Seed& seed, double* work) {
  Following following(context, seed);
  Turn turn = Turn::of(Work::allowance(1));
  following.advance(turn);
  if (work != nullptr) *work += turn.spent.total();
  return following.take();
}

}  // namespace furca::explore
