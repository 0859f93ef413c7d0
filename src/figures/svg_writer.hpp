#pragma once

#include <span>
#include <string>
#include <string_view>

#include "figures/clip.hpp"
#include "figures/figure.hpp"
#include "figures/typeset.hpp"

namespace furca::figures {

/// Builds an SVG document from shapes in pixels. Text is escaped; `attributes` are written as they
/// are, and so must not come from the user.
class SvgWriter {
 public:
  SvgWriter(Point size, std::string_view title);

  void open(std::string_view element, std::string_view attributes);
  void close(std::string_view element);

  void line(std::span<const Point> points, std::string_view attributes = {});
  void line(Point from, Point to, std::string_view attributes = {});
  void polygon(std::span<const Point> points, std::string_view attributes = {});
  /// Each as wide as the stroke.
  void dots(std::span<const Point> points, std::string_view attributes);
  void rectangle(Point corner, Point size, std::string_view attributes = {});
  /// As one shape.
  void boxes(std::span<const Box> boxes, std::string_view attributes);
  void circle(Point centre, double radius, std::string_view attributes = {});
  void text(Point anchor, std::string_view content, std::string_view attributes = {},
            std::string_view superscript = {});
  void text(Point anchor, std::span<const TextRun> runs, std::string_view attributes = {});

  [[nodiscard]] std::string finish() &&;

 private:
  void through(std::string_view element, std::span<const Point> points,
               std::string_view attributes);
  void open_text(Point anchor, std::string_view attributes);
  void number(double pixels);
  void attribute(std::string_view name, double pixels);
  void end_tag(std::string_view attributes, std::string_view ending);

  std::string out_;
};

}  // namespace furca::figures
