#include "figures/report_profiles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "figures/colour_map.hpp"
#include "figures/figure_json.hpp"
#include "figures/profile_figure.hpp"
#include "results/magnitude.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

using results::JsonWriter;

/// For the branches, and again for the special points.
constexpr std::size_t most_profile_bytes = 400'000;
/// A cell is then a few pixels wide in the panel, and at least one high.
constexpr std::size_t picture_columns = 64;
constexpr std::size_t most_picture_rows = 200;
constexpr double line_steps = 1000;
constexpr std::size_t bytes_of_step = 4;
/// The signs from this one on are printable, and none can end a script.
constexpr char first_level_sign = '>';
static_assert(first_level_sign + colour_levels - 1 <= '~');

void write_ends(JsonWriter& json, std::string_view key, Range range) {
  json.key(key).pair(range.low, range.high);
}

std::size_t picture_rows(const Profile& profile) {
  return profile.is_discrete ? std::min(profile.places.size(), most_picture_rows) : picture_columns;
}

void write_colour_rows(JsonWriter& json, const Figure& figure, const ColourMap& map,
                       std::size_t rows) {
  write_ends(json, "range", map.scale.range);
  write_ends(json, "times", figure.x.range);
  const Point size{picture_columns, static_cast<double>(rows)};
  json.key("rows").array(levels_of(map, figure.x, figure.y, size),
                         [&](const std::vector<int>& row) {
                           std::string signs;
                           for (const int level : row)
                             signs += static_cast<char>(first_level_sign + level);
                           json.text(signs);
                         });
}

void write_profile_lines(JsonWriter& json, const Figure& figure) {
  const Range range = figure.y.range;
  write_ends(json, "range", range);
  json.key("lines").array(figure.series.front().lines, [&](const Line& line) {
    json.array(line, [&](Point point) {
      json.number(std::round(line_steps * (point.y - range.low) / (range.high - range.low)));
    });
  });
}

}  // namespace

ReportProfiles::ReportProfiles(const Diagram& diagram)
    : profiles_(profiles_in(results::quantity_names(diagram), diagram.display_names)),
      is_discrete_(results::is_discrete(diagram.dynamics)) {
  profiles_.resize(std::min(profiles_.size(), most_profiles_shown));
  for (const Profile& profile : profiles_)
    magnitudes_.push_back(results::typical_magnitude(diagram, profile.members.front()));
  std::size_t of_branches = 0;
  for (const Branch& branch : diagram.branches) {
    for (const Solution& solution : branch.solutions) of_branches += cost_of(solution);
  }
  stride_ = 1 + of_branches / most_profile_bytes;
  std::size_t of_points = 0;
  for (const SpecialPoint& point : diagram.points) of_points += cost_of(point.solution);
  has_room_for_images_ = of_points <= most_profile_bytes;
}

std::size_t ReportProfiles::cost_of(const Solution& solution) const {
  std::size_t bytes = 0;
  for (const Profile& profile : profiles_) {
    bytes += solution.min.empty() ? bytes_of_step * profile.places.size()
                                  : picture_columns * picture_rows(profile);
  }
  return bytes;
}

bool ReportProfiles::covers(std::size_t quantity) const {
  return std::ranges::any_of(profiles_, [&](const Profile& profile) {
    return std::ranges::count(profile.members, quantity) > 0;
  });
}

void ReportProfiles::write_arrays(JsonWriter& json) const {
  json.key("arrays").objects(profiles_, [&](const Profile& profile) {
    json.key("name").text(profile.title);
    write_runs(json, "symbol", typeset_phrase(profile.title));
    write_runs(json, "coordinate", typeset_phrase(profile.coordinate));
    write_ends(json, "range", axis_along(profile).range);
    json.key("isDiscrete").boolean(profile.is_discrete);
    json.key("places").numbers(profile.places);
  });
  std::vector<int> levels(profiles_.empty() ? 0 : colour_levels);
  std::iota(levels.begin(), levels.end(), 0);
  json.key("palette").array(levels, [&](int level) { json.text(colour_of_level(level)); });
}

// The middle of each stride, since a branch starts at a bifurcation, where it has no shape yet.
void ReportProfiles::write_row(JsonWriter& json, const Solution& solution, std::size_t row) const {
  if (row % stride_ == stride_ / 2) write(json, solution, solution.outline);
}

void ReportProfiles::write_point(JsonWriter& json, const SpecialPoint& point) {
  if (spent_on_points_ > most_profile_bytes || (!point.copy_of.empty() && !has_room_for_images_))
    return;
  spent_on_points_ += cost_of(point.solution);
  write(json, point.solution, point.orbit);
}

void ReportProfiles::write(JsonWriter& json, const Solution& solution, const Orbit& orbit) const {
  if (profiles_.empty()) return;
  const View view;
  std::size_t drawn = 0;
  json.key("profiles").array(profiles_, [&](const Profile& profile) {
    const Figure figure =
        ProfileFigures(profile, view, magnitudes_[drawn++]).of(solution, orbit, "", is_discrete_);
    json.object([&] {
      if (!figure.colours) return write_profile_lines(json, figure);
      write_colour_rows(json, figure, *figure.colours, picture_rows(profile));
    });
  });
}

}  // namespace furca::figures
