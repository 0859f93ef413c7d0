#include "output/figure.hpp"

#include <catch2/catch.hpp>

#include "output/figure_svg.hpp"
#include "output/label_placer.hpp"
#include "output/sample_diagram.hpp"
#include "output/ticks.hpp"

namespace furca::output {
namespace {

std::string tick_labels(Range range) {
  std::string labels;
  for (const Tick& tick : round_ticks(range)) labels += tick.label + ' ';
  return labels;
}

bool overlap(const Box& a, const Box& b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

}  // namespace

TEST_CASE("Ticks are round at any scale") {
  CHECK(tick_labels({0.05, 1.5}) == "0.2 0.4 0.6 0.8 1.0 1.2 1.4 ");
  CHECK(tick_labels({-0.3, 0.3}) == "-0.3 -0.2 -0.1 0 0.1 0.2 0.3 ");
  CHECK(tick_labels({0, 200}) == "0 50 100 150 200 ");
  CHECK(tick_labels({1e-9, 4e-9}) == "1.0e-9 1.5e-9 2.0e-9 2.5e-9 3.0e-9 3.5e-9 4.0e-9 ");
  CHECK(tick_labels({0, 5e6}) == "0 1e6 2e6 3e6 4e6 5e6 ");
  CHECK(tick_labels({1.0001, 1.0006}) == "1.0001 1.0002 1.0003 1.0004 1.0005 1.0006 ");
}

TEST_CASE("Curves change style exactly at the bifurcations") {
  const std::vector<Curve> curves = figure_of(test::sample_diagram()).curves;
  REQUIRE(curves.size() == 6);
  CHECK(curves[0].stability == Stability::stable);
  CHECK(curves[0].points.back().x == 0);
  CHECK(curves[1].stability == Stability::unstable);
  CHECK(curves[1].points.front().x == 0);
  CHECK(curves[3].stability == Stability::stable);
  CHECK(curves[3].points.front().y == 3);
  CHECK(curves[5].points.front().y == 1);
}

TEST_CASE("A stretch of undecided stability is dotted, and is in the legend") {
  Diagram diagram = test::sample_diagram();
  const auto dotted = Catch::Contains("stroke-dasharray=\"0.1 4\"");
  CHECK_THAT(figure_svg(figure_of(diagram)), !dotted && Catch::Contains(">unstable cycle"));
  for (Solution& solution : diagram.branches[0].solutions)
    solution.stability = Stability::undecided;
  CHECK_THAT(figure_svg(figure_of(diagram)), dotted && Catch::Contains("stability undecided"));
}

TEST_CASE("The tail of an unbounded branch is out of view") {
  Diagram diagram = test::sample_diagram();
  diagram.branches[0].solutions.back().values[0] = 1e9;
  CHECK(figure_of(diagram).y.range.high > 1e9);
  diagram.branches[0].last_end.reason = EndReason::unbounded;
  CHECK(figure_of(diagram).y.range.high < 4);
}

TEST_CASE("A flat or empty diagram still has axes") {
  Diagram diagram = test::sample_diagram();
  diagram.points.clear();
  diagram.branches.resize(GENERATE(0U, 1U));
  const Range range = figure_of(diagram).y.range;
  CHECK(round_ticks(range).size() >= 3);
}

TEST_CASE("Labels of points in one place stay apart and inside the frame") {
  LabelPlacer placer({0, 0, 600, 400});
  const Point anchor = GENERATE(Point{300, 200}, Point{0, 0}, Point{600, 400});
  std::vector<Box> boxes;
  for (int i = 0; i < 6; ++i) {
    const Box box = placer.place(anchor, 30, 12).value();
    CHECK((box.left >= 0 && box.top >= 0 && box.right <= 600 && box.bottom <= 400));
    for (const Box& earlier : boxes) CHECK(!overlap(box, earlier));
    boxes.push_back(box);
  }
  CHECK(!placer.place(anchor, 700, 12));
}

TEST_CASE("Markup in a name stays text in the picture") {
  Diagram diagram = test::sample_diagram();
  diagram.name = "<b>\"R&D\"\x01";
  CHECK_THAT(
      figure_svg(figure_of(diagram)),
      Catch::Contains("<title>&lt;b&gt;&quot;R&amp;D&quot; </title>") && !Catch::Contains("<b>"));
}

}  // namespace furca::output
