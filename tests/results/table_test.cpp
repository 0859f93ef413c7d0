#include "results/table.hpp"

#include <sstream>

#include "results/columns.hpp"
#include "results/numbers.hpp"
#include "results/text.hpp"
#include "support/catch.hpp"
#include "support/sample_diagram.hpp"

namespace furca::results {

using Catch::Contains;

TEST_CASE("The table gives each of two parameters the digits of its own error") {
  const std::vector<Column> columns = table_columns(test::sample_plane());
  CHECK(columns.at(1).cells.at(3) == "Bautin point");
  CHECK(columns.at(1).cells.at(4) == "saddle-node of cycles (curve 4)");
  CHECK(columns.at(2).cells.at(4) == "-0.25000");
  CHECK(columns.at(4).cells == std::vector<std::string>{"2", "2", "2", "0", "1"});
  CHECK(columns.at(5).cells == std::vector<std::string>{"", "", "", "3e-9", ""});
  CHECK_THAT(table(test::sample_plane()), Catch::Contains("mu from -1.5 to 1, b from -1 to 2") &&
                                              Catch::Contains("GH1: normal form with l2 = -1.0"));
}

TEST_CASE("A parameter has no more digits than its error supports") {
  CHECK(within_error(0.42639032874123, 1e-15) == "0.4263903287");
  CHECK(within_error(0.42639032874123, 0) == "0.4263903287");
  CHECK(within_error(0.42639032874123, 1e-6) == "0.426390");
  CHECK(within_error(0.42639032874123, 2e-6) == "0.42639");
  CHECK(within_error(-1234567.8, 400) == "-1.235e6");
  CHECK(within_error(4.7123e-12, 1e-14) == "4.71e-12");
  CHECK(within_error(0.7, 0.5) == "0.7");
  CHECK(within_error(-3e-12, 1e-11) == "0");
}

TEST_CASE("An error is rounded up") {
  CHECK(error_bound(1e-9) == "1e-9");
  CHECK(error_bound(2.1e-9) == "3e-9");
  CHECK(error_bound(9.5e-9) == "1e-8");
}

TEST_CASE("A value has from one to six digits") {
  CHECK(supported_digits(0) == 6);
  CHECK(supported_digits(1e-3) == 3);
  CHECK(supported_digits(2e-3) == 2);
  CHECK(supported_digits(50) == 1);
  CHECK(significant(9.9999999, 6) == "10.0000");
  CHECK(significant({-0.5, -2}, 2) == "-0.50 +/- 2.0i");
}

TEST_CASE("The table is aligned and in plain words") {
  CHECK(table(test::sample_diagram()) == R"(bautin: mu from -1.5 to 1

Label  Type                   mu         Error  Period   x                 y                    r
-----  ---------------------  ---------  -----  -------  ----------------  -------------------  --------
SN1    saddle-node of cycles  -1.000000  3e-7   6.283    1.000..3.000      -1.000..1.000        1.000
AT1    unstable cycle         -0.4375           6.28319  1.50000..2.50000  -0.500000..0.500000  0.500000
HB1    subcritical Hopf        0         1e-15  6.28319  2.00000            0                   -
)");
}

TEST_CASE("Rounding noise prints as zero, and a cycle's tiny minimum does not") {
  Diagram diagram = test::sample_diagram();
  diagram.points[2].solution.values[1] = 3e-19;
  diagram.points[1].solution.min[0] = 2e-30;
  CHECK_THAT(table(diagram), !Contains("e-19") && Contains("2.00000e-30..2.50000"));
}

TEST_CASE("The end of a range that is zero within its error prints as zero") {
  Diagram diagram = test::sample_diagram();
  diagram.points[1].solution.min[0] = -8.68e-19;
  diagram.points[0].solution.min[0] = 8.68e-19;
  diagram.points[0].saddles = {{{0, 0}, {{-1, 0}}, {{1, 0}}, 8.68e-19}};
  CHECK_THAT(table(diagram), !Contains("e-19") && Contains(" 0..2.50000") && Contains(" 0..3.000"));
}

TEST_CASE("A variable that is nothing but noise prints as zero, and a tiny one does not") {
  Diagram diagram = test::sample_diagram();
  diagram.branches.resize(1);
  diagram.points = {diagram.points[2]};
  diagram.points[0].solution.values[1] = 8.68e-19;
  for (Solution& solution : diagram.branches[0].solutions) solution.values[1] = 8.68e-19;
  CHECK_THAT(table(diagram), Contains("8.68000e-19"));
  diagram.branches[0].solutions[3].values[1] = -4e-19;
  CHECK_THAT(table(diagram), !Contains("e-19"));
}

TEST_CASE("Neither a pole nor another variable's units turn a small variable into noise") {
  Diagram diagram = test::sample_diagram();
  diagram.branches.resize(1);
  diagram.points = {diagram.points[2]};
  const bool has_pole = GENERATE(true, false);
  const double slope = has_pole ? 1e-9 : 1e-15;
  for (Solution& solution : diagram.branches[0].solutions)
    solution.values[1] = slope * solution.parameter;
  diagram.points[0].solution.values[1] = slope / 2;
  if (has_pole) {
    diagram.search.reset();
    diagram.branches[0].solutions.back().values[0] = 1e9;
  } else {
    diagram.search = SearchRecord{{{0, 4}, {-4 * slope, 4 * slope}}, true};
  }
  CHECK_THAT(table(diagram), Contains(has_pole ? "5.00000e-10" : "5.00000e-16"));
}

TEST_CASE("Columns line up in any script") {
  const std::vector<Column> columns{{"兎", Alignment::left, {"a"}},
                                    {"x\u0304", Alignment::left, {"b"}},
                                    {"μ", Alignment::left, {"c"}}};
  CHECK(lay_out(columns, 80) == "兎  x\u0304  μ\n--  -  -\na   b  c\n");
  CHECK(lay_out(columns, 6) == "兎  x\u0304\n--  -\na   b\n\n兎  μ\n--  -\na   c\n");
}

TEST_CASE("Many variables leave the table readable") {
  Diagram diagram = test::sample_diagram();
  diagram.variables.resize(200, "concentration");
  const Solution solution{.values = Values(201, 1.0 / 3)};
  diagram.branches = {{1, BranchKind::equilibrium, {solution}}};
  diagram.points = {{"LP1", PointType::fold, 1, solution, 1e-9}};
  const std::string text = table(diagram);
  CHECK_THAT(text, Contains("The first 12 of 200 variables") && Contains("  r\n"));
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) CHECK(display_width(line) <= 132);
}

TEST_CASE("Notes give saddles, conserved totals and a box that furca chose") {
  Diagram diagram = test::sample_diagram();
  diagram.points[0].label = "HOM1";
  diagram.points[0].saddles = {{{1, 0}, {{-2, 0}}, {{0.5, 0}}, -1.5}};
  diagram.conserved = {{{1, -0.5}, 3}};
  diagram.search = SearchRecord{{{0, 4.0001}, {-1, 1}}, false};
  diagram.complete = false;
  CHECK_THAT(table(diagram), Catch::EndsWith(R"(

HOM1: saddle at x = 1.000, y = 0; leading eigenvalues -2.000 and 0.5000; saddle quantity -1.500.
Conserved: x - 0.5*y = 3.
Searched x in [0, 4], y in [-1, 1]; set `domain` to choose the box.
The run was stopped, so this diagram is incomplete.
)"));
  diagram.search->box_is_domain = true;
  CHECK_THAT(table(diagram), !Contains("Searched"));
}

TEST_CASE("A diagram without special points says so") {
  Diagram diagram = test::sample_diagram();
  diagram.points.clear();
  diagram.name = "a\x1b[2J";
  CHECK(table(diagram) == "a [2J: mu from -1.5 to 1\n\nNo special points were found.\n");
}

}  // namespace furca::results
