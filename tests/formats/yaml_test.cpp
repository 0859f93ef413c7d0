#include <fmt/format.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "expr/rewrite.hpp"
#include "formats/yaml/writer.hpp"
#include "furca/errors.hpp"
#include "model/definition.hpp"
#include "support/catch.hpp"

namespace furca::formats::yaml {
namespace {

using namespace std::string_literals;
using Cases = std::vector<std::pair<std::string, std::string>>;

model::Definition read(const std::string& text) {
  return definition_of(Model::from_yaml(text, "m.yaml"));
}

std::string mistake_in(const std::string& text) {
  try {
    return "none in " + yaml::write(read(text));
  } catch (const InputError& error) {
    return error.what();
  }
}

void check_mistakes(const Cases& cases) {
  for (const auto& [text, message] : cases) CHECK(mistake_in(text) == "m.yaml:" + message);
}

double rate(const model::Definition& model, std::size_t variable,
            const std::vector<double>& symbols) {
  return expr::evaluate(model.graph, model.variables.at(variable).rate, symbols);
}

TEST_CASE("every key is read", "[model]") {
  const model::Definition model = read(R"(
description: all keys
parameters: {on: 8/3, n: -2*pi}
functions:
  uptake: theta(x)*y
  theta(y): atan(on*y)
equations:
  y: n*uptake
  x: 1
observables:
  twice: 2*slope
  slope: diff(theta(x), x)
initial: {x: sqrt(4)}
domain: {y: [-.inf, 1/4]}
continuation:
  parameter: n
  range: [-1, 1]
  report: [0.5, -0.5, 1/2]
  second: {parameter: on, range: [3, 6], report: 4}
)");
  CHECK(yaml::write(model) == R"yaml(name: m
description: all keys
parameters:
  "on": 2.6666666666666665
  n: -6.283185307179586
functions:
  uptake: theta(x)*y
  theta(y): atan(on*y)
equations:
  y: n*uptake
  x: 1
observables:
  twice: 2*slope
  slope: diff(theta(x), x)
initial:
  x: 2
domain:
  y: [-.inf, 0.25]
continuation:
  parameter: n
  range: [-1, 1]
  report: [-0.5, 0.5]
  second:
    parameter: "on"
    range: [3, 6]
    report: [4]
)yaml");
  const std::vector<double> symbols{2, 3, 5, 7};
  CHECK(rate(model, 0, symbols) == Approx(7 * std::atan(15) * 2));
  CHECK(expr::evaluate(model.graph, model.observables[0].value, symbols) == Approx(10.0 / 226));
}

TEST_CASE("names mean what the model says", "[model]") {
  const std::vector<std::pair<std::string, double>> at_two{
      {"functions: {pi: 3}\nequations: {x: pi*x}", 6},
      {"functions: {sin(u): 5*u}\nequations: {x: sin(x)}", 10},
      {"functions: {sign: sign(-x)}\nequations: {x: sign*abs(sign)}", -1},
      {"functions: {u: f(x), f(u): u + 1}\nequations: {x: u}", 3},
      {"functions: {g: 10*x, f(x): x + g}\nequations: {x: f(1)}", 21},
      {"functions:\n  f(u, v): u - 2*v\n  g(u, v): f(v, u)\nequations:\n  x: g(x, 7)", 3},
      {"functions:\n  f(u): diff(u^3, u)\nequations:\n  x: f(2*x) + f(1)", 51},
      {"functions:\n  f(u): diff(u*x^2, x)\nequations:\n  x: f(x)", 8},
      {"functions: {f(u): u/(1 - exp(-u))}\nequations: {x: f(0) + f(f(x - 2) - 1)}", 2},
      {"functions:\n  q(u, v): u/v\nequations:\n  x: diff(q(sin(x - 2), x - 2), x, 2)", -1.0 / 3},
      {"functions: {β₁: 3, 速度: 4, жертва: 5}\nequations: {ξ: β₁*速度*жертва*ξ}", 120},
  };
  for (const auto& [text, value] : at_two) {
    CAPTURE(text);
    CHECK(rate(read(text), 0, {2}) == Approx(value).epsilon(1e-14));
  }
}

TEST_CASE("the column points into a scalar of any style", "[model]") {
  const std::string cause = ": unknown name 'q'; define it under 'parameters' or 'functions'";
  check_mistakes({
      {"equations:\n  x: x + q", "2:10" + cause},
      {"equations: {αβ: αβ² − q}", "1:23" + cause},
      {"equations:\n  x: 'x + q'", "2:11" + cause},
      {"equations:\n  x: \"\\u0078\\t+ \\\n    q\"", "3:5" + cause},
      {"equations:\n  x: x +\n\n     2*q", "4:8" + cause},
      {"equations:\n  x: >- # note\n    x\n      + q\n", "4:9" + cause},
      {"equations:\n  x: |\n    x\n    + q\n", "4:7" + cause},
      {"equations:\n  x: &rate !!str x + q", "2:22" + cause},
      {"\xEF\xBB\xBF# é\r\nequations:\r\n  x: q\r\n", "3:6" + cause},
  });
}

TEST_CASE("mistakes in what a model means are placed and explained", "[model]") {
  const std::string base = "parameters: {rate: 1, b: 2}\nequations: {x: -x}\n";
  check_mistakes({
      {base + "observables: {z: rtae}", "3:18: unknown name 'rtae'; did you mean 'rate'?"},
      {"parameters: {\u00B5: 1}\nequations: {x: μ}",
       "2:16: unknown name 'μ'; its characters only look alike: did you mean '\u00B5'?"},
      {base + "functions: {a: f(1), f(u): u*g, g: 1 + f(x)}",
       "3:40: circular definition: f -> g -> f"},
      {base + "functions: {x: 1}",
       "3:13: 'x' is already a variable, on line 2; give each name one meaning"},
      {"equations:\n  x': 1\n  dx/dt: 2",
       "3:3: 'x' is already a variable, on line 2; give each name one meaning"},
      {base + "functions:\n  f(u): u\n  g: f(1, 2)", "5:6: 'f' takes 1 argument, not 2"},
      {base + "functions:\n  f(u, u): u", "4:8: the argument 'u' is named twice"},
      {base + "functions: {f(2): 1}",
       "3:13: 'f(2)' is not the head of a function; write f(u, v), or a name alone"},
      {"equations: {2x: 1}",
       "1:13: '2x' is not a name; use letters, digits and '_', and no digit first"},
      {"parameters: {a: 1, b: 2*x}\nequations: {x: b}",
       "1:23: a parameter is constant, but this depends on 'x'; put it under 'functions', or write "
       "initial(...) for its first value"},
      {"parameters: {a: b, b: 2*a}\nequations: {x: b}",
       "1:17: circular definition: the value of 'a' depends on itself"},
      {base + "domain: {x: [0, b]}", "3:17: a constant is needed here, but this depends on 'b'"},
      {base + "domain: positive",
       "3:9: 'domain' must be 'nonnegative', or a map of 'name: [low, high]', not 'positive'"},
      {base + "events: [{when: x - 1, set: {x: 0}}]",
       "3:17: 'x - 1' is not a condition; write a comparison, such as x > 1"},
      {base + "events: [{when: x > 1, set: {y: 0}}]",
       "3:30: 'y' is not a parameter or a variable of the model"},
      {base + "events: [{when: x > 1}]", "3:10: 'event' needs a 'set'"},
      {base + "initial: {x: .inf}",
       "3:14: '.inf' is not a finite number; only a bound in 'domain' may be .inf"},
      {base + "initial: {x: 10^400}", "3:16: '^' gives no finite number here"},
      {base + "initial: {b: 1}", "3:11: 'b' is a parameter, not a variable"},
      {base + "domain: {X: [0, 1]}",
       "3:10: 'X' is not a variable of the model; names are case-sensitive: did you mean 'x'?"},
      {base + "domain: {x: [1, 1]}",
       "3:14: for 'x', the domain [1, 1] is empty; the first bound must be below the second"},
      {base + "continuation: {parameter: b, range: [2, 1]}",
       "3:38: the range [2, 1] is empty; the first bound must be below the second"},
      {base +
           "continuation: {parameter: b, range: [0, 1],\n  second: {parameter: b, range: [0, 1]}}",
       "4:23: the second parameter must differ from the first"},
  });
}

TEST_CASE("mistakes in the YAML are placed and explained", "[model]") {
  const std::string base = "equations: {x: -x}\n";
  const std::string decimal =
      ": a comma between digits; write a decimal point, as in 0.5, or a blank after the comma";
  check_mistakes({
      {"# nothing\n", "1:1: the file is empty; a model needs at least 'equations'"},
      {"name: a", "1:1: the model has no equations; add 'equations' with a line such as 'x: -x'"},
      {"just words",
       "1:1: this is not a model; expected keys such as 'parameters:' and 'equations:'"},
      {",", "1:1: this is not valid YAML: unexpected text"},
      {"\x7F"
       "ELF\x02",
       "1:5: the control character U+0002 is not text; save the model as plain text"},
      {base + "paramters: {a: 1}", "2:1: unknown key 'paramters'; did you mean 'parameters'?"},
      {base + "continuation: {steps: 1}",
       "2:16: unknown key 'steps'; the keys here are parameter, range, report, scale, second"},
      {base + "continuation: {parameter: a}", "2:1: 'continuation' needs a 'range'"},
      {base + base, "2:1: duplicate key 'equations'; it is also on line 1"},
      {base + "---\n" + base,
       "3:1: a second YAML document starts here; keep one model in a file, with its keys aligned"},
      {"equations:\n  x:\n  y: 1", "2:3: 'x' has no value; expected an expression"},
      {"equations:\n  - x: 1",
       "2:3: 'equations' must be a map of 'name: value', not a list of 1; remove the '-' or '[ ]'"},
      {"equations:\n  x = 1",
       "2:3: 'equations' must be a map of 'name: value', not 'x = 1'; write ': ' in place of '='"},
      {base + "parameters: {a:1}", "2:14: 'a:1' is not 'name: value'; put a blank after the ':'"},
      {base + "domain: {x: [0, 1, 2]}", "2:13: 'x' must be [low, high], not a list of 3"},
      {"equations:\n\tx: -x", "2:1: a tab indents this line; YAML needs spaces"},
      {"equations:\n  x: -x\n\ty: -y", "3:1: a tab indents this line; YAML needs spaces"},
      {"equations:\n  x: - x",
       "2:6: YAML reads '- ' as an item of a list; remove the blank after the minus sign, or put "
       "the expression in quotes"},
      {"parameters: {a: 1\n" + base,
       "1:13: this '{' is never closed, or a comma is missing after it"},
      {base + "parameters: {a: 0,5, b: 1}", "2:18" + decimal},
      {base + "domain: {x: [0,5, 1,5]}", "2:15" + decimal},
      {"equations: {x: max(0, x)}",
       "1:21: inside {...}, this comma ends the entry; put the expression in quotes"},
      {base + "description: 'it''s\ninitial: {x: 1}\n", "2:14: this quote is never closed"},
      {"equations:\n  x: |x|",
       "2:7: YAML reads a leading '|' as the start of a block; write abs(x) for |x|"},
      {"equations:\n  x: ! x", "2:6: there is no operator '!'; write c == 0 for 'not c'"},
      {"equations: &a {x: *a}", "1:19: this alias stands inside its own anchor"},
  });
}

TEST_CASE("a file that cannot be read is named", "[model]") {
  CHECK_THROWS_WITH(Model::from_file("absent.yaml"),
                    "absent.yaml:1:1: cannot read the file: No such file or directory");
  CHECK_THROWS_WITH(Model::from_file("."), ".:1:1: cannot read the file: Is a directory");
}

std::string widened(std::u16string_view text, bool is_big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    for (const unsigned shift : {0U, 8U})
      bytes += static_cast<char>(unit >> (is_big_endian ? 8 - shift : shift));
  }
  return bytes;
}

TEST_CASE("untidy files read like clean ones", "[model]") {
  const std::string clean = yaml::write(read("description: é€\nequations:\n  x: -x\n"));
  for (const std::string& text : {
           "\xEF\xBB\xBF"
           "description: é€\r\nequations:\r\n  x': -x\r\n\x1A"s,
           "description: \xE9\x80\requations: # \xFC\r  dx/dt: -x"s,
           "description:\té€\n\t\nequations:\n\t# decay\n  x: -x\n"s,
           "```yaml\ndescription:\u00A0é€\nequations:\n\u00A0\u00A0x′: -\u200Bx\n```\n"s,
           "---\n{\n\t\"description\": \"é€\",\n\t\"equations\": {\"x\": \"-x\"}\n}\n...\n"s,
           widened(u"\uFEFFdescription: é€\r\nequations: {x: -x} # 😀", false),
           widened(u"description: é€\nequations: {x: -x}", true),
       }) {
    CHECK(yaml::write(read(text)) == clean);
  }
}

TEST_CASE("a description in a code page that is not Western is warned of", "[model]") {
  const model::Definition russian =
      read("description: \xCC\xEE\xE4\xE5\xEB\xFC \xF2\xF0\xB8\xF5\nequations: {x: 1}");
  CHECK(russian.description == "Модель трёх");
  CHECK(russian.warnings.size() == 1);
  CHECK(read("description: \xB1\xE5\xB8\xD9\nequations: {x: 1}").warnings.size() == 1);
  CHECK(read("description: Gr\xF6\xDF"
             "e\nequations: {x: 1}")
            .warnings.empty());
  CHECK(read("description: модель\nequations: {x: 1}").warnings.empty());
}

TEST_CASE("no code page in a comment or a description changes the equations", "[model]") {
  // Windows-1250, -1251 and -1253, Shift JIS with a byte that is '\', and GBK. The letters C2 85 of
  // Windows-1251 are also a line end in UTF-8.
  for (const std::string words : {"\xB3\xF3\x9Fw", "\xEC\xE0 \xC2\x85 x: 1", "\xE1\xE2\xE3",
                                  "\x95\x5C\x8E\xA6", "\xC4\xA3\xD0\xCD"}) {
    const model::Definition model =
        read(fmt::format("description: '{0}'\nequations: # {0}\n  x: -x # {0}\n", words));
    REQUIRE(model.variables.size() == 1);
    CHECK(rate(model, 0, {2}) == -2);
  }
  CHECK(read("equations: {\xE6: 1}").warnings.size() == 1);
}

TEST_CASE("large models are read", "[model]") {
  constexpr std::size_t count = 2000;
  std::string functions = "functions:\n  f(u): u*sum0\n";
  std::string equations = "equations:\n";
  for (std::size_t k = 0; k < count; ++k) {
    functions += fmt::format("  sum{0}: x{0} + sum{1}\n", k, k + 1);
    equations += fmt::format("  x{0}: f(x{0})\n", k);
  }
  const model::Definition model = read(functions + fmt::format("  sum{}: 0\n", count) + equations);
  CHECK(rate(model, count - 1, std::vector<double>(count, 3)) == 9 * count);
}

TEST_CASE("files past the limits are refused", "[model]") {
  using Catch::EndsWith;
  CHECK_THAT(mistake_in(std::string(9 << 20, ' ')),
             EndsWith("larger than 8 MiB, the limit for a model"));
  CHECK_THAT(mistake_in(std::string(1000, '[') + std::string(1000, ']')),
             EndsWith("nested more than 16 deep"));
  CHECK_THAT(mistake_in(std::string(600'000, '[')),
             EndsWith("more than 500000 commas, '[' and '{'"));

  std::string aliases = "a0: &a0 [1]\n";
  std::string doubling = "equations: {x: f39(x)}\nfunctions:\n  f0(u): sin(u)\n";
  for (int k = 1; k < 40; ++k) {
    aliases += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}]\n", k, k - 1);
    doubling += fmt::format("  f{0}(u): f{1}(f{1}(u))\n", k, k - 1);
  }
  CHECK_THAT(mistake_in(aliases), EndsWith("the file has more than 500000 items"));
  CHECK_THAT(mistake_in(doubling), EndsWith("the model has more than 2000000 operations"));

  std::string variables = "equations:\n";
  for (int k = 0; k <= 20'000; ++k) variables += fmt::format("  x{}: 1\n", k);
  CHECK(mistake_in(variables) == "m.yaml:20002:3: the model has more than 20000 variables");
}

}  // namespace
}  // namespace furca::formats::yaml
