#include "output/svg_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "output/text.hpp"

namespace furca::output {

SvgWriter::SvgWriter(Point size, std::string_view title) {
  out_ = R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 )";
  number(size.x);
  out_ += ' ';
  number(size.y);
  out_ += '"';
  attribute("width", size.x);
  attribute("height", size.y);
  end_tag(R"(font-family="Helvetica, Arial, sans-serif" font-size="13")", ">\n");
  out_ += "<title>" + xml_text(title) + "</title>\n";
  rectangle({0, 0}, size, R"(fill="#fff")");
}

void SvgWriter::open(std::string_view element, std::string_view attributes) {
  out_.append("<").append(element);
  end_tag(attributes, ">\n");
}

void SvgWriter::close(std::string_view element) {
  out_.append("</").append(element).append(">\n");
}

void SvgWriter::line(std::span<const Point> points, std::string_view attributes) {
  out_ += R"(<polyline points=")";
  for (const Point& point : points) {
    if (&point != points.data()) out_ += ' ';
    number(point.x);
    out_ += ',';
    number(point.y);
  }
  out_ += '"';
  end_tag(attributes, "/>\n");
}

void SvgWriter::line(Point from, Point to, std::string_view attributes) {
  line(std::array{from, to}, attributes);
}

void SvgWriter::rectangle(Point corner, Point size, std::string_view attributes) {
  out_ += "<rect";
  attribute("x", corner.x);
  attribute("y", corner.y);
  attribute("width", size.x);
  attribute("height", size.y);
  end_tag(attributes, "/>\n");
}

void SvgWriter::circle(Point centre, double radius, std::string_view attributes) {
  out_ += "<circle";
  attribute("cx", centre.x);
  attribute("cy", centre.y);
  attribute("r", radius);
  end_tag(attributes, "/>\n");
}

void SvgWriter::text(Point anchor, std::string_view content, std::string_view attributes) {
  out_ += "<text";
  attribute("x", anchor.x);
  attribute("y", anchor.y);
  end_tag(attributes, ">");
  out_ += xml_text(content);
  close("text");
}

std::string SvgWriter::finish() && {
  close("svg");
  return std::move(out_);
}

void SvgWriter::number(double pixels) {
  // Renderers work in fixed point, and drop lines that reach too far outside the picture.
  constexpr double farthest = 3e4;
  const long tenths = std::lround(10 * std::clamp(pixels, -farthest, farthest));
  if (tenths < 0) out_ += '-';
  out_ += std::to_string(std::abs(tenths) / 10);
  if (const long last_digit = std::abs(tenths) % 10; last_digit != 0) {
    out_ += '.';
    out_ += static_cast<char>('0' + last_digit);
  }
}

void SvgWriter::attribute(std::string_view name, double pixels) {
  out_.append(" ").append(name).append("=\"");
  number(pixels);
  out_ += '"';
}

void SvgWriter::end_tag(std::string_view attributes, std::string_view ending) {
  if (!attributes.empty()) out_.append(" ").append(attributes);
  out_ += ending;
}

}  // namespace furca::output
