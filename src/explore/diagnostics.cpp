#include "explore/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace furca::explore {
namespace {

// More places than this are given by their number and range.
constexpr std::size_t most_listed_places = 4;

Range in_values(Range stretch, const model::ParameterTransform& transform) {
  return {transform.value(stretch.low), transform.value(stretch.high)};
}

/// Ascending, and those that touch as one.
std::vector<Range> united(std::vector<Range> stretches) {
  std::ranges::sort(stretches, {}, &Range::low);
  std::vector<Range> result;
  for (const Range stretch : stretches) {
    if (result.empty() || stretch.low > result.back().high) result.push_back(stretch);
    result.back().high = std::max(result.back().high, stretch.high);
  }
  return result;
}

std::string likewise(const std::vector<Range>& places) {
  if (places.size() > most_listed_places) {
    return fmt::format("; likewise in {} more places, from {:.8g} to {:.8g}", places.size(),
                       places.front().low, places.back().high);
  }
  std::string text;
  for (const auto [low, high] : places) {
    text += fmt::format("{}{:.8g}", text.empty() ? "; likewise at " : ", ", low);
    if (high > low) text += fmt::format(" to {:.8g}", high);
  }
  return text;
}

bool are_alike(const Diagnostic& a, const Diagnostic& b) {
  return a.severity == b.severity && (a.text == b.text || (!a.topic.empty() && a.topic == b.topic));
}

}  // namespace

void Diagnostics::add(Diagnostic diagnostic) {
  diagnostics_.push_back(std::move(diagnostic));
}

std::vector<Doubt> Diagnostics::doubts(const model::ParameterTransform& first,
                                       const model::ParameterTransform& second) const {
  std::vector<std::vector<const Diagnostic*>> topics;
  for (const Diagnostic& diagnostic : diagnostics_) {
    const auto found = std::ranges::find_if(
        topics, [&](const auto& topic) { return are_alike(*topic.front(), diagnostic); });
    (found == topics.end() ? topics.emplace_back() : *found).push_back(&diagnostic);
  }

  std::vector<Doubt> result;
  for (const auto& topic : topics) {
    const Diagnostic& lead = *topic.front();
    Doubt doubt{lead.severity, lead.kind, {}, {}, lead.branch, lead.text, lead.remedy};
    std::vector<Range> untold;
    for (const Diagnostic* diagnostic : topic) {
      const Place& place = diagnostic->place;
      if (place.first) doubt.where.push_back(in_values(*place.first, first));
      if (place.second) doubt.second_where.push_back(in_values(*place.second, second));
      if (place.first && diagnostic->text != lead.text) untold.push_back(doubt.where.back());
      if (diagnostic->branch != doubt.branch) doubt.branch.reset();
    }
    doubt.where = united(std::move(doubt.where));
    doubt.second_where = united(std::move(doubt.second_where));
    doubt.message += likewise(united(std::move(untold)));
    result.push_back(std::move(doubt));
  }
  return result;
}

void mark_doubts(const std::vector<Doubt>& doubts, std::vector<Regime>& regimes) {
  std::vector<Range> doubted;
  for (const Doubt& doubt : doubts) {
    if (doubt.level == DoubtLevel::warning && doubt.second_where.empty() &&
        (doubt.kind == DoubtKind::attractor || doubt.kind == DoubtKind::stability))
      doubted.insert(doubted.end(), doubt.where.begin(), doubt.where.end());
  }
  doubted = united(std::move(doubted));

  std::vector<Regime> parts;
  for (Regime rest : regimes) {
    const auto cut_off = [&](double end, bool in_doubt) {
      if (!(end > rest.from)) return;
      Regime& part = parts.emplace_back(rest);
      part.in_doubt = in_doubt || rest.in_doubt;
      part.to_is_approximate = rest.to_is_approximate || end < rest.to;
      rest.from = part.to = std::min(end, rest.to);
      rest.from_is_approximate = true;
    };
    for (const auto [low, high] : doubted) {
      if (!(std::max(low, rest.from) < std::min(high, rest.to))) continue;
      cut_off(low, false);
      cut_off(high, true);
    }
    cut_off(rest.to, false);
  }
  regimes = std::move(parts);
}

}  // namespace furca::explore
