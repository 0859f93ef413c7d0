#include "figures/trajectory_figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "figures/palette.hpp"
#include "figures/profile_figure.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

constexpr std::array colours{palette::blue,   palette::vermilion, palette::green,
                             palette::purple, palette::orange,    palette::black};

/// Of a simulation's time. In the rest, a variable that runs away would hide all else.
constexpr double share_before_tail = 0.98;

std::optional<Profile> array_to_draw(const std::vector<std::string>& names, const View& view,
                                     const std::map<std::string, std::string>& display_names) {
  const std::vector<Profile> profiles =
      profiles_in({names.begin() + 1, names.end()}, display_names);
  if (profiles.empty() || view.x.is_logarithmic) return std::nullopt;
  if (!view.y.name) {
    const std::vector<std::size_t>& members = profiles.front().members;
    if (members.size() > colours.size() && std::ranges::min(members) == 0) return profiles.front();
  } else if (std::ranges::count(names, *view.y.name) == 0) {
    if (const Profile* named = find_profile(profiles, *view.y.name)) return *named;
  }
  return std::nullopt;
}

}  // namespace

TrajectoryFigure::TrajectoryFigure(const std::vector<std::string>& names, std::size_t variables,
                                   View view,
                                   const std::map<std::string, std::string>& display_names,
                                   bool has_discrete_time)
    : view_(std::move(view)),
      across_(view_.x.find_among(names, 0)),
      has_discrete_time_(has_discrete_time) {
  if (across_ == 0) array_ = array_to_draw(names, view_, display_names);
  if (array_) {
    figure_.x = view_.x.axis(names.front(), {});
    figure_.y = view_.y.axis(array_->title, {});
    return;
  }
  if (view_.y.name || across_ != 0) {
    up_ = {view_.y.find_among(names, across_ == 1 && names.size() > 2 ? 2 : 1)};
  } else {
    for (std::size_t i = 1; i <= std::min(variables, colours.size()); ++i) up_.push_back(i);
  }
  const auto shown = [&](std::size_t column) {
    return results::display_name(display_names, names[column]);
  };
  figure_.x = view_.x.axis(shown(across_), {});
  figure_.y = view_.y.axis(shown(up_.front()), {});
  for (const std::size_t column : up_) {
    if (column != up_.front()) figure_.y.title += ", " + shown(column);
    figure_.series.push_back({up_.size() > 1 ? shown(column) : "",
                              {colours.at(figure_.series.size()), across_ == 0 ? 1.4 : 0.9},
                              {Line{}},
                              across_ == 0 ? Series::Arrows::none : Series::Arrows::along});
  }
}

void TrajectoryFigure::add(double time, const Values& values) {
  const auto value_in = [&](std::size_t column) { return column == 0 ? time : values[column - 1]; };
  times_.push_back(time);
  if (array_) rows_.push_back(values);
  for (std::size_t k = 0; k < up_.size(); ++k) {
    figure_.series[k].lines.front().push_back(
        {view_.x.coordinate(value_in(across_)), view_.y.coordinate(value_in(up_[k]))});
  }
}

Figure TrajectoryFigure::finish_array(const Profile& array, bool has_run_away) {
  Orbit orbit{std::move(times_), std::move(rows_)};
  const double end = orbit.times.empty() ? 0 : orbit.times.back();
  while (has_run_away && orbit.times.size() > 1 &&
         std::abs(orbit.times.back()) > share_before_tail * std::abs(end)) {
    orbit.times.pop_back();
    orbit.values.pop_back();
  }
  if (end < 0) {
    std::ranges::reverse(orbit.times);
    std::ranges::reverse(orbit.values);
  }
  return ProfileFigures(array, view_).of_orbit(orbit, figure_.x.title, has_discrete_time_);
}

Figure TrajectoryFigure::finish(const std::string& title, bool has_run_away) && {
  if (array_) {
    Figure figure = finish_array(*array_, has_run_away);
    figure.title = view_.title.value_or(title);
    return figure;
  }
  Extent across;
  Extent up;
  for (Series& series : figure_.series) {
    Line& line = series.lines.front();
    for (std::size_t i = 0; i < line.size(); ++i) {
      const bool is_tail =
          has_run_away && std::abs(times_[i]) > share_before_tail * std::abs(times_.back());
      if (!is_tail || across_ == 0) across.include(line[i].x);
      if (!is_tail) up.include(line[i].y);
    }
    // Arrows point along the flow.
    if (times_.back() < 0) std::reverse(line.begin(), line.end());
  }
  figure_.title = view_.title.value_or(title);
  figure_.x = view_.x.axis(figure_.x.title, across.with_margin(across_ == 0 ? 0 : 0.06));
  figure_.y = view_.y.axis(figure_.y.title, up.with_margin(0.06));
  return std::move(figure_);
}

}  // namespace furca::figures
