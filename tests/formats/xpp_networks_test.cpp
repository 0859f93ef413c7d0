#include <fmt/format.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "expr/rewrite.hpp"
#include "formats/xpp/reader.hpp"
#include "formats/yaml/reader.hpp"
#include "formats/yaml/writer.hpp"
#include "support/catch.hpp"
#include "support/scratch_folder.hpp"

namespace furca::formats::xpp {
namespace {

using Catch::Contains;

std::vector<double> rates_at_start(const model::Definition& model) {
  std::vector<double> symbols;
  for (const model::Variable& variable : model.variables)
    symbols.push_back(variable.initial.value_or(NAN));
  for (const model::Parameter& parameter : model.parameters) symbols.push_back(parameter.value);
  std::vector<double> rates;
  rates.reserve(model.variables.size());
  for (const model::Variable& variable : model.variables)
    rates.push_back(expr::evaluate(model.graph, variable.rate, symbols));
  return rates;
}

class OdeFolder : public test::ScratchFolder {
 public:
  [[nodiscard]] model::Definition model_of(const std::string& text) const {
    return xpp::read({(path() / "m.ode").string(), text});
  }

  /// The stored YAML, which lies elsewhere, must need no file.
  void check_alike(const std::string& text, const std::string& by_hand) const {
    CAPTURE(text);
    const model::Definition model = model_of(text);
    CHECK(model.warnings.empty());
    const std::vector<double> expected = rates_at_start(model_of(by_hand));
    for (const auto& rates :
         {rates_at_start(model), rates_at_start(yaml::read({"m.yaml", yaml::write(model)}))}) {
      REQUIRE(rates.size() == expected.size());
      for (std::size_t k = 0; k < rates.size(); ++k) CHECK(std::abs(rates[k] - expected[k]) < 1e-9);
    }
  }
};

}  // namespace

TEST_CASE_METHOD(OdeFolder, "each special is the sum that XPPAUT's manual gives", "[xpp]") {
  write("to.tab", "6\n0\n5\n2\n1\n-1\n0\n1\n1\n");
  const std::string shared =
      "init u0=1.3,u1=-0.7,u2=2.9\nv[0..2]=sin(u[j])\nf(a,b)=a*exp(b)\n"
      "table w % 3 -1 1 10^(t+1)\ntable far % 5 0 4 10^t\ntable m % 6 0 5 t+2\ntable to to.tab\n";
  const std::vector<std::pair<std::string, std::vector<std::string>>> sums{
      {"conv(even,3,1,w,u0)", {"u1+10*u0+100*u1", "u0+10*u1+100*u2", "u1+10*u2+100*u1"}},
      {"conv(0,3,1,w,u0)", {"10*u0+100*u1", "u0+10*u1+100*u2", "u1+10*u2"}},
      {"CONV( Periodic, 3, 1, W, v0 )", {"v2+10*v0+100*v1", "v0+10*v1+100*v2", "v1+10*v2+100*v0"}},
      {"conv(even,3,2,far,u0)",
       {"u2+10*u1+100*u0+1000*u1+10000*u2", "u1+10*u0+100*u1+1000*u2+10000*u1",
        "u0+10*u1+100*u2+1000*u1+10000*u0"}},
      {"fconv(even,3,1,w,u0,v0,f)",
       {"101*f(u1,v0)+10*f(u0,v0)", "f(u0,v1)+10*f(u1,v1)+100*f(u2,v1)",
        "101*f(u1,v2)+10*f(u2,v2)"}},
      {"fconv(0,3,1,w,u0,v0,f)",
       {"10*f(u0,v0)+100*f(u1,v0)", "f(u0,v1)+10*f(u1,v1)+100*f(u2,v1)", "f(u1,v2)+10*f(u2,v2)"}},
      {"fconv(periodic,3,1,w,u0,v0,f)",
       {"f(u2,v0)+10*f(u0,v0)+100*f(u1,v0)", "f(u0,v1)+10*f(u1,v1)+100*f(u2,v1)",
        "f(u1,v2)+10*f(u2,v2)+100*f(u0,v2)"}},
      {"sparse(3,2,m,to,u0)", {"2*u2+3*u1", "5*u0", "6*u1+7*u1"}},
      {"fsparse(3,2,m,to,u0,v0,f)", {"2*f(u2,v0)+3*f(u1,v0)", "5*f(u0,v1)", "13*f(u1,v2)"}},
      {"mmult(2,3,m,u1)", {"2*u1+3*u2", "4*u1+5*u2", "6*u1+7*u2"}},
      {"fmmult(2,3,m,u1,v0,f)",
       {"2*f(u1,v0)+3*f(u2,v0)", "4*f(u1,v1)+5*f(u2,v1)", "6*f(u1,v2)+7*f(u2,v2)"}},
  };
  for (const auto& [call, rates] : sums) {
    check_alike(fmt::format("u[0..2]'=k([j])\nspecial k={}\n{}", call, shared),
                fmt::format("u0'={}\nu1'={}\nu2'={}\n{}", rates[0], rates[1], rates[2], shared));
  }
}

TEST_CASE_METHOD(OdeFolder, "a table is linear between its values, and beyond them", "[xpp]") {
  write("lines.tab",
        "\xef\xbb\xbf"
        "4 # count\r\n-1 low\r\n5\r\n3\r\n7\r\n-1\r\n0\r\n\r\n");
  write("my steps.tab", "i3\n0\n2\n5\n7\n4");
  const std::string tables =
      "table a lines.tab\ntabular s \"my steps.tab\"\ntable p % 3 0 4 c*t^2 % squares\n"
      "par c=0.5\nnumber n=2\ninit x=1\n";
  const std::vector<std::pair<std::string, std::string>> values{
      {"a(x)", "7"},
      {"a(x+0.5)", "5"},
      {"a(0)", "5"},
      {"a(-2*x)", "1"},
      {"a(7*x)", "1"},
      {"a(n+1)", "-1"},
      {"s(x+0.9)", "7"},
      {"s(x-1.5)", "5"},
      {"s(x+2)", "1"},
      {"s(x-3)", "1"},
      {"p(3*x)", "5"},
      {"p(p(2))", "2"},
      {"p(c)", "0.5"},
      {"sum(0,2)of(p(n*i'))", "10"},
      {"sum(1,a(-1))of(x)", "3"},
  };
  for (const auto& [formula, value] : values)
    check_alike(fmt::format("x'={}\n{}", formula, tables), "x'=" + value);
}

TEST_CASE_METHOD(OdeFolder, "a file's weights are parameters, and a formula's follow them",
                 "[xpp]") {
  write("w.tab", "2\n0\n1\n0.25\n-3\n");
  const std::string text =
      yaml::write(model_of("par a=2\ntable w w.tab\ntable g % 2 1 2 a*t\nspecial k=mmult(2,1,w,x)\n"
                           "x'=k(0)\ny'=g(2)"));
  CHECK_THAT(text, Contains("parameters:\n  a: 2\n  w[0]: 0.25\n  w[1]: -3\n"));
  CHECK_THAT(text, Contains("g[1]: a*2\n  k[0]: w[0]*x + w[1]*y\n"));
}

TEST_CASE_METHOD(OdeFolder, "a mistake in a table or a special names its line and its index",
                 "[xpp]") {
  write("short.tab", "3\n0\n2\n1\n2\n");
  write("row.tab", "2\n0\n1\n1 2\n");
  write("comma.tab", "2\n0\n1\n1,5\n2\n");
  write("gap.tab", "2\n0\n1\n\n1\n2\n");
  write("spline.tab", "s2\n0\n1\n1\n2\n");
  const std::vector<std::pair<std::string, std::string>> refusals{
      {"table a none.tab", "3:9: there is no file 'none.tab' in the model's folder"},
      {"table a " FURCA_SOURCE_DIR "/README.md", "3:9: there is no file"},
      {"table a short.tab", "3:9: 'short.tab' announces 3 values, but has 2"},
      {"table a row.tab", "3:9: line 4 of 'row.tab' has '1 2'"},
      {"table a comma.tab", "3:9: line 4 of 'comma.tab' has '1,5'"},
      {"table a gap.tab", "3:9: line 4 of 'gap.tab' is empty"},
      {"table a spline.tab\ny=a(u0)", "4:3: cubic interpolation is not supported"},
      {"table a @ two.tab", "3:9: tables of two arguments"},
      {"table a % n 0 1 t", "3:9: expected '% count low high formula'"},
      {"table a % 1 0 1 t", "3:9: a table has from 2 to"},
      {"table a % 2 1 1 t", "3:9: a table's places must ascend"},
      {"table a % 2 0 1 u0*t", "3:7: 'a' depends on a variable"},
      {"table a % 2 0 1 ran(1)", "3:17: random numbers"},
      {"table a % 2 0 1 a(t)", "circular definition"},
      {"table a % 2 0 1 a(t)\ny=shift(u0,a(0))", "3:19: the formula is nested"},
      {"y=w", "3:3: 'w' needs an argument"},
      {"y=shift(u0,w(0.5))", "3:12: 'w' has no entry at 0.5"},
      {"global 1 u0 {w=1}", "3:14: an event cannot set 'w'"},
      {"special k=fftcon(0,3,w,u0)", "3:11: 'fftcon' is not supported"},
      {"special k=conv(0,3,1,w)", "3:11: expected conv(ends,n,m,weights,u0)"},
      {"special k=conv(odd,3,1,w,u0)", "3:16: expected even, 0 or periodic"},
      {"special k=conv(0,,1,w,u0)", "3:18: expected a whole number"},
      {"special k=conv(0,3,2,w,u0)", "3:22: this needs 5 values, but 'w' has 3"},
      {"special k=conv(0,3,1,u0,u0)", "3:22: 'u0' is not a table"},
      {"special k=conv(0,3,1,w,w)", "3:24: 'w' is no variable"},
      {"special k=fconv(0,3,1,w,u0,u0,w)", "3:31: 'w' is no function of two arguments"},
      {"special k=conv(0,3,1,w,u1)", "3:24: for k(1): no name of the same kind is declared 2"},
      {"special k=sparse(3,1,w,w,u0)", "3:26: for k(2): no name of the same kind is declared 4"},
      {"special k=mmult(1,3,w,u0)\ny[1..3]'=k([j])",
       "4:10: for j = 3: 'k' has the elements 0 to 2, not 3"},
      {"special k=mmult(1,3,w,u0)\ny'=k(u0)", "4:6: an index must be constant"},
      {"table a % 9999 0 1 t\nspecial k=conv(0,200000,4999,a,u0)", "4:32: for k(0)"},
  };
  for (const auto& [text, message] : refusals) {
    CAPTURE(text);
    CHECK_THROWS_WITH(model_of("u[0..2]'=1\ntable w % 3 0 2 2*t\n" + text), Contains(message));
  }
}

TEST_CASE_METHOD(OdeFolder, "where XPPAUT's networks may surprise, a warning says so", "[xpp]") {
  write("long.tab", "2\n0\n1\n1\n2\n3\n");
  const std::vector<std::pair<std::string, std::string>> remarks{
      {"special k=conv(0,3,1,w,u0)", "takes the first ones"},
      {"special k=mmult(3,1,w,u0)\ny=k(0)", "computes 'y' before 'k'"},
      {"table a long.tab", "ignores what follows line 5"},
  };
  for (const auto& [text, words] : remarks) {
    const auto warnings = model_of("u[0..2]'=1\ntable w % 5 0 4 t\n" + text).warnings;
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Contains(words));
  }
}

}  // namespace furca::formats::xpp
