#include "figures/svg_writer.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "results/text.hpp"

namespace furca::figures {

SvgWriter::SvgWriter(Point size, std::string_view title) {
  out_ = R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 )";
  number(size.x);
  out_ += ' ';
  number(size.y);
  out_ += '"';
  attribute("width", size.x);
  attribute("height", size.y);
  end_tag(R"(font-family="Helvetica, Arial, sans-serif" font-size="13")", ">\n");
  out_ += "<title>" + results::xml_text(title) + "</title>\n";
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
  through("polyline", points, attributes);
}

void SvgWriter::polygon(std::span<const Point> points, std::string_view attributes) {
  through("polygon", points, attributes);
}

void SvgWriter::dots(std::span<const Point> points, std::string_view attributes) {
  out_ += R"(<path stroke-linecap="round" d=")";
  for (const Point point : points) {
    out_ += 'M';
    number(point.x);
    out_ += ' ';
    number(point.y);
    out_ += "h.1";
  }
  out_ += '"';
  end_tag(attributes, "/>\n");
}

void SvgWriter::through(std::string_view element, std::span<const Point> points,
                        std::string_view attributes) {
  out_.append("<").append(element).append(R"( points=")");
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

void SvgWriter::boxes(std::span<const Box> boxes, std::string_view attributes) {
  out_ += R"(<path d=")";
  for (const auto& [left, top, right, bottom] : boxes) {
    for (const auto& [sign, pixels] :
         {std::pair{'M', left}, {' ', top}, {'H', right}, {'V', bottom}, {'H', left}}) {
      out_ += sign;
      number(pixels);
    }
    out_ += 'z';
  }
  out_ += '"';
  end_tag(attributes, "/>\n");
}

void SvgWriter::circle(Point centre, double radius, std::string_view attributes) {
  out_ += "<circle";
  attribute("cx", centre.x);
  attribute("cy", centre.y);
  attribute("r", radius);
  end_tag(attributes, "/>\n");
}

void SvgWriter::text(Point anchor, std::string_view content, std::string_view attributes,
                     std::string_view superscript) {
  open_text(anchor, attributes);
  out_ += results::xml_text(content);
  if (!superscript.empty()) {
    out_ += R"(<tspan dy="-5" font-size="75%">)" + results::xml_text(superscript) + "</tspan>";
  }
  close("text");
}

void SvgWriter::text(Point anchor, std::span<const TextRun> runs, std::string_view attributes) {
  open_text(anchor, attributes);
  bool is_lowered = false;
  for (const TextRun& run : runs) {
    std::string style;
    // Unlike baseline-shift, every viewer knows dy.
    if (run.is_subscript != is_lowered) style += is_lowered ? R"( dy="-3.5")" : R"( dy="3.5")";
    if (run.is_subscript) style += R"( font-size="75%")";
    if (run.is_italic) style += R"( font-style="italic")";
    is_lowered = run.is_subscript;
    const std::string content = results::xml_text(run.text);
    out_ += style.empty() ? content : ("<tspan" + style).append(">").append(content) + "</tspan>";
  }
  close("text");
}

void SvgWriter::open_text(Point anchor, std::string_view attributes) {
  out_ += "<text";
  attribute("x", anchor.x);
  attribute("y", anchor.y);
  end_tag(attributes, ">");
}

std::string SvgWriter::finish() && {
  close("svg");
  return std::move(out_);
}

void SvgWriter::number(double pixels) {
  const long hundredths = std::lround(100 * pixels);
  const long size = std::abs(hundredths);
  if (hundredths < 0) out_ += '-';
  out_ += std::to_string(size / 100);
  if (size % 100 == 0) return;
  out_ += '.';
  out_ += static_cast<char>('0' + size / 10 % 10);
  if (size % 10 != 0) out_ += static_cast<char>('0' + size % 10);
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

}  // namespace furca::figures
