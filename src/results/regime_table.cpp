#include "results/regime_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "results/numbers.hpp"
#include "results/regimes.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

/// What the eye takes in at once.
constexpr std::size_t max_regime_rows = 12;
/// The most different phrases that one row lists.
constexpr std::size_t max_phrases = 3;
/// Of an end that lies between two simulated values.
constexpr int approximate_digits = 3;
/// The fewest of a place in a region.
constexpr int place_digits = 4;

/// Neighbours that share a row.
using Stretch = std::span<const Regime>;

Stretch joined(Stretch first, Stretch second) {
  return {first.data(), first.size() + second.size()};
}

std::string phrase_of(const Regime& regime) {
  return plain_words(regime) + (regime.in_doubt ? " (in doubt)" : "");
}

std::vector<std::string> phrases_of(Stretch stretch) {
  std::vector<std::string> phrases;
  for (const Regime& regime : stretch) {
    std::string phrase = phrase_of(regime);
    if (std::ranges::find(phrases, phrase) == phrases.end()) phrases.push_back(std::move(phrase));
  }
  return phrases;
}

/// Over several decades, a narrow regime at the low end matters as much as a wide one at the top.
double breadth(const Diagram& diagram, Stretch stretch) {
  const double from = stretch.front().from;
  const double to = stretch.back().to;
  const auto [low, high] = diagram.range;
  const double share = (to - from) / (high - low);
  if (low <= 0 || high < 1000 * low) return share;
  return std::max(share, std::log(to / from) / std::log(high / low));
}

std::vector<Stretch> stretches_of(const Diagram& diagram) {
  std::vector<Stretch> stretches;
  for (const Regime& regime : diagram.regimes) {
    const Stretch next(&regime, 1);
    if (!stretches.empty() && phrase_of(stretches.back().back()) == phrase_of(regime)) {
      stretches.back() = joined(stretches.back(), next);
    } else {
      stretches.push_back(next);
    }
  }
  const auto join_with_next = [&](std::size_t i) {
    stretches[i] = joined(stretches[i], stretches[i + 1]);
    stretches.erase(stretches.begin() + static_cast<std::ptrdiff_t>(i) + 1);
  };
  while (stretches.size() > max_regime_rows) {
    std::size_t narrowest = 0;
    const auto pair_breadth = [&](std::size_t i) {
      return breadth(diagram, joined(stretches[i], stretches[i + 1]));
    };
    for (std::size_t i = 1; i + 1 < stretches.size(); ++i) {
      if (pair_breadth(i) < pair_breadth(narrowest)) narrowest = i;
    }
    join_with_next(narrowest);
  }
  // Two mixtures side by side say no more than one.
  for (std::size_t i = stretches.size(); i-- > 1;) {
    const std::size_t left = phrases_of(stretches[i - 1]).size();
    const std::size_t right = phrases_of(stretches[i]).size();
    const std::size_t both = phrases_of(joined(stretches[i - 1], stretches[i])).size();
    if (left > 1 && right > 1 && both == std::max(left, right)) join_with_next(i - 1);
  }
  return stretches;
}

/// The fewest digits from `digits` on that tell `value` from the ends next to it.
int distinguishing_digits(double value, Range neighbours, int digits) {
  const auto is_confused = [&](double other) {
    return other != value && rounded(other, digits) == rounded(value, digits);
  };
  while (digits < parameter_digits && (is_confused(neighbours.low) || is_confused(neighbours.high)))
    ++digits;
  return digits;
}

std::string end_words(const Diagram& diagram, double value, bool is_approximate, Range neighbours) {
  if (is_approximate) {
    return "about " + rounded(value, distinguishing_digits(value, neighbours, approximate_digits));
  }
  if (value == diagram.range.low || value == diagram.range.high) return exact(value);
  const int digits = distinguishing_digits(value, neighbours, value_digits);
  const double unit = std::abs(value) * std::pow(10.0, -digits);
  // Where branches cross, the end may be the other branch's estimate of the point.
  const SpecialPoint* nearest = nullptr;
  const auto gap = [&](const SpecialPoint& one) {
    return std::abs(one.solution.parameter - value);
  };
  for (const SpecialPoint& point : diagram.points) {
    if (point.error && !branch_of(diagram, point).curve_of &&
        gap(point) <= std::max(unit / 10, *point.error) &&
        (nearest == nullptr || gap(point) < gap(*nearest)))
      nearest = &point;
  }
  if (nearest != nullptr) {
    const double error = nearest->error.value_or(0);
    return (error > unit ? within_error(value, error) : rounded(value, digits)) + " (" +
           nearest->label + ')';
  }
  return rounded(value, digits);
}

std::string exponent_words(const Diagram& diagram, Stretch stretch) {
  const IrregularAttractor* most = nullptr;
  for (const Regime& regime : stretch) {
    const IrregularAttractor* found = most_irregular(diagram, regime);
    if (found != nullptr && (most == nullptr || found->exponent > most->exponent)) most = found;
  }
  if (most == nullptr) return "";
  // A torus has the exponent 0, whatever is left of it after a finite time.
  if (most->kind == AttractorKind::torus) return " (largest Lyapunov exponent 0)";
  const bool has_one_digit = most->error > most->exponent / 10;
  return " (largest Lyapunov exponent up to " + significant(most->exponent, has_one_digit ? 1 : 2) +
         ')';
}

/// Every kind of attractor in the stretch, once.
std::string kinds_in(Stretch stretch) {
  Regime all;
  for (const Regime& regime : stretch) {
    for (const Attractor& attractor : regime.attractors) {
      if (count_of(attractor.kind, all) == 0) all.attractors.push_back({attractor.kind});
    }
  }
  std::string out = plain_words(all);
  if (std::ranges::any_of(stretch, is_multistable)) out += ", in places several at once";
  const auto has_none = [](const Regime& regime) {
    return count_of(AttractorKind::escape, regime) + count_of(AttractorKind::unknown, regime) > 0;
  };
  if (std::ranges::any_of(stretch, has_none)) out += ", in places none";
  return std::ranges::any_of(stretch, &Regime::in_doubt) ? out + ", in places in doubt" : out;
}

std::string attractor_phrase(Stretch stretch) {
  const std::vector<std::string> phrases = phrases_of(stretch);
  if (phrases.size() == 1) return phrases.front();
  if (phrases.size() > max_phrases) return "by turns: " + kinds_in(stretch);
  std::string out = "by turns: " + phrases.front();
  for (const std::string& phrase : std::span(phrases).subspan(1)) out += "; " + phrase;
  return out;
}

/// A ray from a place inside crosses the outlines an odd number of times.
bool encloses(const Region& region, PlanePoint place) {
  bool is_inside = false;
  for (const std::vector<PlanePoint>& outline : region.outlines) {
    for (std::size_t i = 0; i < outline.size(); ++i) {
      const PlanePoint from = outline[i];
      const PlanePoint to = outline[(i + 1) % outline.size()];
      if ((from.second > place.second) == (to.second > place.second)) continue;
      const double share = (place.second - from.second) / (to.second - from.second);
      if (place.first < std::lerp(from.first, to.first, share)) is_inside = !is_inside;
    }
  }
  return is_inside;
}

/// The region's place, rounded no further than keeps it on its side of the outlines.
PlanePoint rounded_place(const Region& region) {
  const auto [first, second] = region.inside;
  for (int digits = place_digits; digits <= parameter_digits; ++digits) {
    const PlanePoint place{round_to(first, digits), round_to(second, digits)};
    if (encloses(region, place) == encloses(region, region.inside)) return place;
  }
  return region.inside;
}

}  // namespace

std::vector<RegimeRow> regime_rows(const Diagram& diagram) {
  const std::vector<Stretch> stretches = stretches_of(diagram);
  std::vector<RegimeRow> rows;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const Regime& first = stretches[i].front();
    const Regime& last = stretches[i].back();
    const double next_end = i + 1 < stretches.size() ? stretches[i + 1].back().to : last.to;
    rows.push_back(
        {{first.from, last.to},
         i > 0 ? rows.back().to
               : end_words(diagram, first.from, first.from_is_approximate, {first.from, last.to}),
         end_words(diagram, last.to, last.to_is_approximate, {first.from, next_end}),
         in_terms_of(diagram.dynamics, attractor_phrase(stretches[i])) +
             exponent_words(diagram, stretches[i])});
  }
  return rows;
}

std::vector<Column> regime_columns(const Diagram& diagram) {
  std::vector<Column> columns{{diagram.parameter + " from", Alignment::left, {}},
                              {"to", Alignment::left, {}},
                              {"What attracts", Alignment::left, {}}};
  for (RegimeRow& row : regime_rows(diagram)) {
    columns[0].cells.push_back(std::move(row.from));
    columns[1].cells.push_back(std::move(row.to));
    columns[2].cells.push_back(std::move(row.attractors));
  }
  return columns;
}

std::string region_table(const Diagram& diagram, TableFormat format) {
  std::vector<Column> columns{
      {"What attracts in the plane", Alignment::left, {}},
      {"Regions", Alignment::decimal_point, {}},
      {"such as at " + diagram.parameter, Alignment::decimal_point, {}},
      {diagram.second ? diagram.second->name : "", Alignment::decimal_point, {}}};
  for (const Region& region : diagram.regions) {
    const std::string words = in_terms_of(diagram.dynamics, plain_words(region));
    if (std::ranges::count(columns[0].cells, words) > 0) continue;
    const auto is_alike = [&](const Region& other) {
      return plain_words(other) == plain_words(region);
    };
    columns[0].cells.push_back(words);
    columns[1].cells.push_back(std::to_string(std::ranges::count_if(diagram.regions, is_alike)));
    const PlanePoint place = rounded_place(region);
    columns[2].cells.push_back(exact(place.first));
    columns[3].cells.push_back(exact(place.second));
  }
  return set_table(columns, format, std::numeric_limits<std::size_t>::max());
}

std::string regime_table(const Diagram& diagram, TableFormat format) {
  // A long phrase is better wrapped by the terminal than set in a block of its own.
  return set_table(regime_columns(diagram), format, std::numeric_limits<std::size_t>::max());
}

}  // namespace furca::results
