#include <string>
#include <utility>
#include <vector>

#include "expr/rewrite.hpp"
#include "formats/xpp/reader.hpp"
#include "formats/yaml/reader.hpp"
#include "formats/yaml/writer.hpp"
#include "model/clock.hpp"
#include "model/configure.hpp"
#include "support/catch.hpp"
#include "support/scratch_folder.hpp"

namespace furca::formats::xpp {
namespace {

using namespace std::string_literals;
using Catch::Contains;
using Catch::StartsWith;

model::Definition read_text(const std::string& text) {
  return read({"m.ode", text});
}

/// The first rate at the initial values.
double first_rate(const model::Definition& model) {
  std::vector<double> symbols;
  for (const model::Variable& variable : model.variables)
    symbols.push_back(variable.initial.value_or(-9));
  for (const model::Parameter& parameter : model.parameters) symbols.push_back(parameter.value);
  return expr::evaluate(model.graph, model.variables.front().rate, symbols);
}

TEST_CASE("an XPPAUT file becomes readable YAML", "[xpp]") {
  const model::Definition model = read_text(
      "# m.ode\r\n# Two cells #\r\nnum e=2\r\nP Gain=.5 5ht\r\nf(V)=v**E\r\n!half=gain/2\r\n"
      "v[1..2]'=-f(V[j])+[j]*HALF-5HT\r\nv2(0)=1\r\naux v1=if(v1>.1)then(flr(v2))else(PI)\r\n"
      "aux P.E.=2^v1^2\r\naux pi=3\r\n@ parmax=3\r\nd\r\nx'=1");
  CHECK(model.warnings.empty());
  CHECK(yaml::write(model) == R"(name: m
description: Two cells
parameters:
  e: 2
  Gain: 0.5
  _5ht: 0
functions:
  f(V): V^e
  half: Gain/2
equations:
  v1: -f(v1) + 1*half - _5ht
  v2: -f(v2) + 2*half - _5ht
observables:
  v1_aux: if(v1 > 0.1, floor(v2), pi)
  P_E_: (2^v1)^2
  pi_aux: 3
initial:
  v1: 0
  v2: 1
continuation:
  parameter: Gain
  range: [0, 3]
)");
}

TEST_CASE("formulas and declarations mean what they do in XPPAUT", "[xpp]") {
  const std::vector<std::pair<std::string, double>> rates{
      {"x'=2^3^2", 64},
      {"x'=-3^2", -9},
      {"x'=1&2*3", 3},
      {"x'=2*3&1", 1},
      {"x'=1|0+2", 3},
      {"x'=-2&1", 1},
      {"x'=1<2&3<2|2>1", 1},
      {"x'=not(0)*3+not(2)", 3},
      {"x'=8/-2*2 - -1 + 2^-1", -6.5},
      {"x'=x>-1", 1},
      {"x'=2*sum(1,3)of(i'+1)^2", 162},
      {"x'=1-sum(-2,-1)of(i'^2)+sum(3,1)of(x)", -4},
      {"x'=shift(x,2)+shift(b,-1)\ny'=0\nz'=0\ninit z=4\npar a=30,b", 34},
      {"number n=3\nx'=sum(0,n-1)of(shift(q0,mod(i'+1,n))*i')\nq[0..2]=10^[j]", 102},
      {"par a = 2, b =3 c = 4,\nx'=a+10*b+100*c", 432},
      {"par a=1 \\\n  b=2\nx'=a+\\\nb", 3},
      {"x'=X\ninit x=1\nX(0)=2\ni x=3;", 3},
      {"f(t,x)=T-X\nx'=f(5,1)", 4},
      {"floor(u)=10*u\nx'=flr(1.5)+floor(2)", 21},
      {"x'=sum(1,3)of(i'*sum(1,i')of(i'))", 25},
      {"par stop=inf, a=-Inf\nx'=heav(stop-5)+heav(a)", 1},
      {"x'=lgamma(2)+besselj(0,x)+besseli(0,x)", 2},
      {"x'=x-y\ny'=0\nx(0) = 2\n# remark\ny(0) =-1 # mV", 3},
      {"d = 2\np=3\nx'=d*p", 6},
      {"% a remark\nx'=7 # and another", 7},
  };
  for (const auto& [text, rate] : rates) {
    CAPTURE(text);
    const model::Definition model = read_text(text);
    CHECK(first_rate(model) == rate);
    CHECK(model.warnings.empty());
    CHECK(first_rate(yaml::read({"m.yaml", yaml::write(model)})) == rate);
  }
}

struct Remark {
  std::string text;
  std::string place;
  std::string words;
};

TEST_CASE("a discrete model is a map, however it says so", "[xpp]") {
  const std::string text = GENERATE("x(t+1)=3*x", "x'=3*x\n@ total=5 METHOD=Discrete");
  const model::Definition model = read_text(text + "\ninit x=2");
  CHECK(model.is_map);
  CHECK(first_rate(model) == 6);
}

TEST_CASE("what is no ODE, or is misread by XPPAUT, is refused with its line", "[xpp]") {
  const std::vector<Remark> refusals{
      {"x(0)=1-t\ny'=Del_shft(x,1,1)", "3:4", "delays of shifted variables"},
      {"wiener w", "2:1", "noise terms ('wiener')"},
      {"y=ran(1)", "2:3", "random numbers"},
      {"global 2 x {x=0}", "2:1", "with 1, -1 or 0"},
      {"global 1 x {y=0}", "2:13", "unknown name 'y'"},
      {"f(u)=u+x\nglobal 1 x {x=0;x=f(1)}", "3:19", "has just set"},
      {"Two cell model", "2:1", "reads 'Two' as a table"},
      {"Model of a cell", "2:1", "'markov', as XPPAUT reads 'Model'"},
      {"Spiking cell", "2:1", "start a title or a comment with '#'"},
      {"0= x+y", "2:4", "needs one 'solve"},
      {"u(t)=int{exp(-t)#u}", "2:6", "Volterra"},
      {"export {x} {y}", "2:1", "compiled libraries"},
      {"#include more.ode", "2:1", "no file in the model's folder"},
      {"par a=8/3\ny=a", "2:7", "silently reads it as 8;"},
      {"init x=1e-0.3", "2:12", "expected an operator"},
      {"par a=1,5", "2:9", "decimal point"},
      {"par a\n@ parmin=1.5, parmax=6,5", "3:24", "drops '5' from the value of 'parmax'"},
      {"par a\n@ parmin=-1 000 parmax=6", "3:13", "drops '000'"},
      {"par a\n@ parmax=2 * pi", "3:12", "drops '*'"},
      {"y=x(t-1)", "2:3", "write delay(x, tau)"},
      {"y=x(t)", "2:3", "write 'x' alone"},
      {"y=a\nDefault values\npar a=1", "2:3",
       "m.ode:3:1: note: like XPPAUT, furca takes 'Default'"},
      {"y=prey\nPredator prey model", "2:3", "m.ode:3:1: note: XPPAUT takes 'Predator'"},
      {"Goodwin oscillator", "2:1", "start a title or a comment with '#'"},
      {"y=1+1<3", "2:6", "add brackets"},
      {"y=-1<0", "2:5", "add brackets"},
      {"y=x<1|x>2*x", "2:8", "add brackets"},
      {"y=3*not(x)", "2:5", "(not(...))"},
      {"y=2x", "2:4", "write '*' for a product"},
      {"y=x(1-x)", "2:3", "write '*' for a product"},
      {"y=1+\\\n  rate\npar rates", "3:3", "did you mean 'rates'?"},
      {"par X=1", "2:5", "already declared on line 1; XPPAUT ignores the case"},
      {"par T=1", "2:5", "is the time"},
      {"a=b\nb=a", "3:3", "circular definition: a -> b -> a"},
      {"f(u)=u*x\n!a=f(1)", "3:2", "only once"},
      {"y[0..1]'=y[j-1]", "2:11", "becomes negative"},
      {"y[0..1]'=[j/2]", "2:10", "an index is"},
      {"y[2..1]'=1", "2:2", "not a range"},
      {"%[1..2]\ny[j]'=1", "2:1", "never closed"},
      {"y=shift(x,1)", "2:9", "no name of the same kind"},
      {"y=sum(0,x)of(1)", "2:9", "must be constant"},
  };
  for (const auto& [text, place, words] : refusals) {
    CHECK_THROWS_WITH(read_text("x'=1\n" + text),
                      StartsWith("m.ode:" + place + ": ") && Contains(words));
  }
}

TEST_CASE("where XPPAUT may surprise, a warning names the line", "[xpp]") {
  const std::vector<Remark> remarks{
      {"x'=a\na=f(1)\nf(u)=u*b\nb=2", "2:1", "computes 'a' before 'b'"},
      {"x'=2\nlet y=1", "2:1", "'let' is no keyword"},
      {"x'=2\n%y'=5", "2:1", "takes it for a comment"},
      {"x'=x+2\npar a=1 # x=2", "2:9", "values in this comment"},
      {"x'=x+2\n# old \\\ninit x=1", "3:1", "this line is ignored"},
      {"x'=x\n# \\alpha\ninit x=2", "2:3", "skip the next line"},
      {"x'=x+2\ndrift of x\ninit x=1", "2:1", "for 'done'"},
      {"x'=g k\npar gk=2", "1:6", "joins this"},
      {"x'=2\ninit y=1", "2:6", "'y' is not a variable"},
      {"x'=sum(1,n)of(1)\npar n=2", "1:10", "cannot be set or varied"},
      {"x'=x\npar a=4\ninit x=a/2", "3:8", "reads it as 0"},
      {"x'=x\nx(0)=3-1", "2:6", "reads it as 3"},
      {"x'=-x\ninit x=−2", "2:8", "pasted dash"},
      {"x'=x\npar x(0)=5\ninit x=2", "2:5", "takes the one given elsewhere"},
      {"x'=x\npar x(0)=2", "2:5", "starts at 0"},
      {"x'=x+2\nx[0]=5", "2:1", "write x(0)"},
      {"x'=2\npar spare=1e-0.3", "2:5", "reads it as 1;"},
      {"x'=sum(1,1)of(sum(1,2)of(1)*i')", "1:29", "after an inner sum"},
      {"x'=2\nglobal 0 x-1 {x=0}", "2:8", "at every zero"},
      {"x'=2\nglobal 1 x-1 {out_put=1}", "2:15", "ignores it"},
      {"x'=-x\nx(0) = -2", "2:8", "XPPAUT 6.11 starts at 0"},
      {"x'=x\nx(0)=+2", "2:6", "XPPAUT 6.11 starts at 0"},
      {"x'=x\nx(0)=2 # mV", "2:6", "XPPAUT 6.11 starts at 0"},
      {"x'=a\npar a= 2", "2:5", "blank after '='"},
      {"x'=2\npar a\n@ parmax = 5", "3:3", "XPPAUT 6.11 ignores it"},
      {"x'=2\n@meth=discrete", "2:2", "without a blank after '@'"},
      {"x'=2\npar a\n@ parmax 5", "3:3", "without '='"},
      {"x'=2\npar a\n@ dt=1;parmax=5", "3:8", "put a comma before it"},
      {"Izhikevich cell (2003)\nx'=2", "1:1", "start a title"},
      {"x'=2\npar a\n@ parmin=5", "3:3", "are ignored"},
  };
  for (const auto& [text, place, words] : remarks) {
    CAPTURE(text);
    const model::Definition model = read_text(text);
    CHECK(first_rate(model) == 2);
    REQUIRE(model.warnings.size() == 1);
    CHECK_THAT(model.warnings[0], StartsWith("m.ode:" + place + ": ") && Contains(words));
  }
}

TEST_CASE("a title without '#' declares nothing", "[xpp]") {
  const std::string title = GENERATE("Predator prey model", "Predator-prey model, with x (1925)",
                                     "Neuron with two currents");
  const model::Definition model = read_text(title + "\npar a=1\nx'=a-x");
  CHECK(model.parameters.size() == 1);
  CHECK(model.name_of(model.varied()) == "a");
  CHECK_THAT(model.warnings.at(0), StartsWith("m.ode:1:1: ") && Contains("start a title"));
  CHECK_THROWS_WITH(read_text("Dimensionless model\nx'=1"),
                    Contains("no equations") && Contains("takes 'Dimensionless' for 'done'"));
}

TEST_CASE("the default range holds the first parameter's value", "[xpp]") {
  const auto range_of = [](const std::string& lines) {
    const Range range = read_text("x'=a-x\n" + lines).varied().range;
    return std::pair{range.low, range.high};
  };
  CHECK(range_of("par a=2") == std::pair{0.0, 2.0});
  CHECK(range_of("par a=-60") == std::pair{-300.0, -12.0});
  CHECK(range_of("par a=50\n@ parmax=3") == std::pair{0.0, 3.0});
}

TEST_CASE("`global` sets variables in turn, and parameters after them", "[xpp]") {
  const model::Definition model = read_text(
      "x'=1\ny'=0\npar a=1\nw=x\nglobal -1 {x-a} {X=x+1;a=7;y=2*x+a+w;}\nglobal 0 t {y=3}");
  CHECK(model.warnings.empty());
  CHECK_THAT(yaml::write(model), Contains(R"(events:
  - when: x - a <= 0
    set:
      x: x + 1
      a: 7
      y: 2*(x + 1) + a + w
  - when: t == 0
    set:
      y: 3
    at_start: true
)"));
}

TEST_CASE_METHOD(test::ScratchFolder, "only files beside an XPPAUT model are included", "[xpp]") {
  std::filesystem::create_directory(path() / "in");
  const auto read_with = [&](const std::string& included) {
    write("in/m.ode", "#include part.inc\nx'=k\ninit y=1\ndone\n#include absent.inc");
    write("in/part.inc", included);
    return xpp::read(Source::read(path() / "in/m.ode"));
  };
  write("in/inner.inc", "par j=3");
  write("outer.inc", "par k=1");
  std::filesystem::create_symlink(path() / "outer.inc", path() / "in/link.inc");
  const model::Definition model = read_with("#include inner.inc\r\nk=2*j\r\n#done\r\nk=0");
  CHECK(first_rate(model) == 6);
  CHECK_THAT(model.warnings.at(0), Contains("m.ode:3:6: "));
  CHECK_THROWS_WITH(read_with("\nk=1+"), Contains("part.inc:2:"));
  CHECK_THROWS_WITH(read_with("#include part.inc"), Contains("include itself"));
  for (const std::string& name : {"../outer.inc"s, "link.inc"s, (path() / "outer.inc").string()})
    CHECK_THROWS_WITH(read_with("#include " + name), Contains("no file in the model's folder"));
}

TEST_CASE("options name an XPPAUT model's parameters in any case", "[xpp]") {
  const model::Definition model = read_text("par a, Iapp\nV'=iapp*v");
  std::vector<std::string> warnings;
  const model::Definition run = model::configure(
      model, {.values = {{"IAPP", 3}, {"v", 5}}, .parameter = "iapp", .range = Range{0, 1}},
      warnings);
  CHECK(first_rate(run) == 15);
  CHECK(run.varied().parameter == 1);
  CHECK(model::configure(model, {.observables = {{"z", "EXP(v*IAPP)"}}}, warnings)
            .observables.at(0)
            .text == "exp(V*Iapp)");
  CHECK_THROWS_WITH(model::configure(model, {.values = {{"v", 1}, {"V", 2}}}, warnings),
                    Contains("set twice"));
}

TEST_CASE("time must be frozen for analysis, unless only observables use it", "[xpp]") {
  std::vector<std::string> warnings;
  const model::Definition forced = read_text("par a=2\nx'=a*T+1");
  CHECK_THROWS_WITH(model::configure(forced, {}, warnings),
                    StartsWith("m.ode:2:4: ") && Contains("--set t=VALUE"));
  const model::Definition converted = yaml::read({"m.yaml", yaml::write(forced)});
  CHECK(model::is_forced(converted));
  for (const model::Definition& model : {forced, converted})
    CHECK(first_rate(model::configure(model, {.values = {{"t", 3}}}, warnings)) == 7);
  CHECK(warnings.empty());

  const model::Definition free =
      model::configure(read_text("par a\nf(t)=t\nx'=f(a)\naux s=t/1000\naux y=x"), {}, warnings);
  REQUIRE(free.observables.size() == 1);
  CHECK(free.observables[0].name == "y");
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], Contains("'s' is left out"));
}

}  // namespace
}  // namespace furca::formats::xpp
