#pragma once

#include <optional>
#include <string>
#include <vector>

#include "figures/clip.hpp"
#include "figures/figure.hpp"
#include "figures/label_placer.hpp"
#include "figures/legend.hpp"
#include "figures/svg_writer.hpp"

namespace furca::figures {

// At the width of one column of a journal, the text is then 6 to 7 points high.
inline constexpr Point frame_size{540, 360};
inline constexpr double label_font_size = 12;

/// A marker's label, in pixels.
struct PlacedLabel {
  const Marker* marker = nullptr;
  Box box;
  double font_size = 0;
  /// From its point to its box; empty if it is close, and could be no other's.
  Line leader;
};

/// What a figure has within one frame, in pixels. It must not outlive the figure.
class Panel {
 public:
  Panel(const Figure& figure, const Box& frame);

  [[nodiscard]] const Box& frame() const { return frame_; }
  [[nodiscard]] Point pixel(Point point) const;
  [[nodiscard]] bool is_blank() const {
    return series_.empty() && markers_.empty() && areas_.empty() && clouds_.empty() &&
           !figure_->colours;
  }
  /// Adds what is in view.
  void explain_in(Legend& legend) const;

  /// Takes an empty box for the enlargement of `window`, and drops the labels within that.
  std::optional<Box> make_room(const Box& window, Point size);
  /// Those for which there is room. Call it once.
  std::vector<PlacedLabel> place_labels(double font_size);

  /// The groups' ids start with `prefix`.
  void draw(SvgWriter& svg, const std::string& prefix, double font_size);

 private:
  void project();
  void project_clouds();
  [[nodiscard]] Line leader_to(const Marker& marker, Point edge) const;
  void draw_series(SvgWriter& svg) const;
  void draw_areas(SvgWriter& svg) const;

  const Figure* figure_;
  Box frame_;
  LabelPlacer placer_;
  std::vector<Series> series_;
  std::vector<Area> areas_;
  std::vector<Marker> markers_;
  std::vector<Cloud> clouds_;
};

}  // namespace furca::figures
