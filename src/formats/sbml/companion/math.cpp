#include "formats/sbml/companion/math.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "expr/spelling.hpp"
#include "formats/sbml/companion/document.hpp"

namespace furca::formats::sbml {
namespace {

using Operands = std::vector<Translated>;

struct Unary {
  ::ASTNodeType_t type;
  std::string_view name;
};

constexpr auto unary_functions = std::to_array<Unary>({
    {AST_FUNCTION_ABS, "abs"},       {AST_FUNCTION_CEILING, "ceil"},
    {AST_FUNCTION_FLOOR, "floor"},   {AST_FUNCTION_FACTORIAL, "factorial"},
    {AST_FUNCTION_EXP, "exp"},       {AST_FUNCTION_LN, "ln"},
    {AST_FUNCTION_SIN, "sin"},       {AST_FUNCTION_COS, "cos"},
    {AST_FUNCTION_TAN, "tan"},       {AST_FUNCTION_SEC, "sec"},
    {AST_FUNCTION_CSC, "csc"},       {AST_FUNCTION_COT, "cot"},
    {AST_FUNCTION_SINH, "sinh"},     {AST_FUNCTION_COSH, "cosh"},
    {AST_FUNCTION_TANH, "tanh"},     {AST_FUNCTION_SECH, "sech"},
    {AST_FUNCTION_CSCH, "csch"},     {AST_FUNCTION_COTH, "coth"},
    {AST_FUNCTION_ARCSIN, "asin"},   {AST_FUNCTION_ARCCOS, "acos"},
    {AST_FUNCTION_ARCTAN, "atan"},   {AST_FUNCTION_ARCSEC, "asec"},
    {AST_FUNCTION_ARCCSC, "acsc"},   {AST_FUNCTION_ARCCOT, "acot"},
    {AST_FUNCTION_ARCSINH, "asinh"}, {AST_FUNCTION_ARCCOSH, "acosh"},
    {AST_FUNCTION_ARCTANH, "atanh"}, {AST_FUNCTION_ARCSECH, "asech"},
    {AST_FUNCTION_ARCCSCH, "acsch"}, {AST_FUNCTION_ARCCOTH, "acoth"},
});

/// As SBML Level 3 fixes it.
constexpr double avogadro = 6.02214179e23;

constexpr Operator conjunction{" && ", Grip::conjunction};
constexpr Operator disjunction{" || ", Grip::disjunction};
constexpr Operator equality{" == ", Grip::comparison};
constexpr Operator inequality{" != ", Grip::comparison};
constexpr Operator addition{" + ", Grip::sum};
constexpr Operator multiplication{"*", Grip::product};
constexpr Operator exponentiation{"^", Grip::power};

Translated combined(Translated a, const Operator& sign, Translated b) {
  a.uses.merge(b.uses);
  return {joined(std::move(a.phrase), sign, std::move(b.phrase)), std::move(a.uses)};
}

Translated called(std::string_view function, Operands operands) {
  Translated call{{std::string(function) + '('}, {}};
  for (Translated& operand : operands) {
    if (&operand != operands.data()) call.phrase.text += ", ";
    call.phrase.text += operand.phrase.text;
    call.uses.merge(operand.uses);
  }
  call.phrase.text += ')';
  return call;
}

Translated folded(Operands operands, const Operator& sign, double of_none) {
  if (operands.empty()) return number(of_none);
  Translated result = std::move(operands.front());
  for (std::size_t k = 1; k < operands.size(); ++k)
    result = combined(std::move(result), sign, std::move(operands[k]));
  return result;
}

Translated logical(Operands operands, const Operator& sign, double of_none) {
  for (Translated& operand : operands) operand = truth_of(std::move(operand));
  return folded(std::move(operands), sign, of_none);
}

/// a < b < c means a < b and b < c.
Translated chained(const Operands& operands, std::string_view sign) {
  Operands pairs;
  for (std::size_t k = 1; k < operands.size(); ++k)
    pairs.push_back(combined(operands[k - 1], {sign, Grip::comparison}, operands[k]));
  return folded(std::move(pairs), conjunction, 1);
}

/// Values and conditions in turn, and last perhaps the value where none holds.
Translated piecewise(Operands operands) {
  if (operands.size() % 2 == 0) operands.push_back(number(NAN));
  Translated result = std::move(operands.back());
  for (std::size_t k = operands.size() - 1; k > 0; k -= 2)
    result =
        called("if", {std::move(operands[k - 1]), std::move(operands[k - 2]), std::move(result)});
  return result;
}

/// libSBML multiplies the mantissa by a power of ten, which rounds twice.
double value_with_exponent(const ::ASTNode& node) {
  const std::string text =
      number(node.getMantissa()).phrase.text + 'e' + std::to_string(node.getExponent());
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? value : node.getReal();
}

std::string id_in(const ::ASTNode& node) {
  return node.getName() == nullptr ? "" : node.getName();
}

struct MathTranslator {
  const ::SBase& element;
  const Locals& locals;
  Lexicon& lexicon;
  const Remarks& remarks;

  [[noreturn]] void refuse(const std::string& cause) const {
    remarks.refuse(element.getLine(), title_of(element) + ' ' + cause);
  }

  Translated translate(const ::ASTNode& node) {
    switch (node.getType()) {
      case AST_INTEGER: return number(static_cast<double>(node.getInteger()));
      case AST_REAL: return number(node.getReal());
      case AST_REAL_E: return number(value_with_exponent(node));
      case AST_RATIONAL:
        return number(static_cast<double>(node.getNumerator())) /
               number(static_cast<double>(node.getDenominator()));
      case AST_CONSTANT_TRUE: return number(1);
      case AST_CONSTANT_FALSE: return number(0);
      case AST_CONSTANT_E: return called("exp", {number(1)});
      case AST_CONSTANT_PI:
        return lexicon.taken.contains("pi") || !locals.empty() ? number(std::numbers::pi)
                                                               : Translated{{"pi"}, {}};
      case AST_NAME_AVOGADRO: return number(avogadro);
      case AST_NAME_TIME: return named(lexicon.time);
      case AST_NAME: return value(id_in(node));
      case AST_FUNCTION_RATE_OF: return rate(node);
      case AST_FUNCTION:
        return lexicon.rate_functions.contains(id_in(node)) ? rate(node) : call(node);
      default: return operation(node, operands_of(node));
    }
  }

  Operands operands_of(const ::ASTNode& node) {
    Operands operands;
    for (unsigned k = 0; k < node.getNumChildren(); ++k)
      operands.push_back(translate(*node.getChild(k)));
    return operands;
  }

  [[nodiscard]] Translated value(const std::string& id) const {
    if (const auto local = locals.find(id); local != locals.end()) {
      return element.getTypeCode() == SBML_FUNCTION_DEFINITION ? Translated{{local->second}, {}}
                                                               : named(local->second);
    }
    if (!lexicon.values.contains(id)) refuse("uses the unknown id " + expr::quote(id));
    return named(id);
  }

  Translated rate(const ::ASTNode& node) {
    if (node.getNumChildren() != 1 || node.getChild(0)->getType() != AST_NAME)
      refuse("uses rateOf on something other than an id");
    const Translated target = value(id_in(*node.getChild(0)));
    if (target.uses.empty()) refuse("uses rateOf on its argument, which is not supported");
    Translated own = named(lexicon.rate_of(target.phrase.text));
    if (!lexicon.has_delays) return own;
    // Nothing moves before the start.
    return called("if",
                  {chained({named(lexicon.time), number(0)}, " < "), number(0), std::move(own)});
  }

  Translated call(const ::ASTNode& node) {
    const auto function = lexicon.functions.find(id_in(node));
    if (function == lexicon.functions.end())
      refuse("calls the undefined function " + expr::quote(id_in(node)));
    if (node.getNumChildren() == 0) return named(function->second);
    Translated result = called(function->second, operands_of(node));
    result.uses.insert(function->second);
    return result;
  }

  [[nodiscard]] Translated operation(const ::ASTNode& node, Operands x) const {
    switch (node.getType()) {
      case AST_PLUS: return folded(std::move(x), addition, 0);
      case AST_TIMES: return folded(std::move(x), multiplication, 1);
      case AST_LOGICAL_AND: return logical(std::move(x), conjunction, 1);
      case AST_LOGICAL_OR: return logical(std::move(x), disjunction, 0);
      case AST_LOGICAL_XOR: return logical(std::move(x), inequality, 0);
      case AST_RELATIONAL_EQ: return chained(x, " == ");
      case AST_RELATIONAL_LT: return chained(x, " < ");
      case AST_RELATIONAL_LEQ: return chained(x, " <= ");
      case AST_RELATIONAL_GT: return chained(x, " > ");
      case AST_RELATIONAL_GEQ: return chained(x, " >= ");
      case AST_FUNCTION_PIECEWISE: return piecewise(std::move(x));
      case AST_FUNCTION_DELAY:
        if (x.size() != 2) break;
        return called("delay", std::move(x));
      case AST_FUNCTION_MIN:
      case AST_FUNCTION_MAX:
        if (x.size() < 2) break;
        return called(node.getType() == AST_FUNCTION_MIN ? "min" : "max", std::move(x));
      default: break;
    }
    if (x.size() == 1) return of_one(node, std::move(x[0]));
    if (x.size() == 2) return of_two(node, std::move(x[0]), std::move(x[1]));
    refuse_operator(node);
  }

  [[nodiscard]] Translated of_one(const ::ASTNode& node, Translated a) const {
    switch (node.getType()) {
      case AST_MINUS: return -std::move(a);
      case AST_LOGICAL_NOT: return combined(std::move(a), equality, number(0));
      case AST_FUNCTION_ROOT: return called("sqrt", {std::move(a)});
      case AST_FUNCTION_LOG: return called("log10", {std::move(a)});
      case AST_FUNCTION_MIN:
      case AST_FUNCTION_MAX: return a;
      default: break;
    }
    for (const auto& [type, name] : unary_functions) {
      if (type == node.getType()) return called(name, {std::move(a)});
    }
    refuse_operator(node);
  }

  [[nodiscard]] Translated of_two(const ::ASTNode& node, Translated a, Translated b) const {
    switch (node.getType()) {
      case AST_MINUS: return std::move(a) - std::move(b);
      case AST_DIVIDE: return std::move(a) / std::move(b);
      case AST_POWER:
      case AST_FUNCTION_POWER: return combined(std::move(a), exponentiation, std::move(b));
      case AST_RELATIONAL_NEQ: return combined(std::move(a), inequality, std::move(b));
      case AST_LOGICAL_IMPLIES:
        return combined(combined(std::move(a), equality, number(0)), disjunction, std::move(b));
      case AST_FUNCTION_QUOTIENT: return called("trunc", {std::move(a) / std::move(b)});
      case AST_FUNCTION_REM: return a - b * called("trunc", {a / b});
      case AST_FUNCTION_ROOT: return root(std::move(a), std::move(b));
      case AST_FUNCTION_LOG:
        if (a.phrase.text == "10") return called("log10", {std::move(b)});
        return called("ln", {std::move(b)}) / called("ln", {std::move(a)});
      default: refuse_operator(node);
    }
  }

  static Translated root(Translated degree, Translated radicand) {
    if (degree.phrase.text == "2") return called("sqrt", {std::move(radicand)});
    return combined(std::move(radicand), exponentiation, number(1) / std::move(degree));
  }

  [[noreturn]] void refuse_operator(const ::ASTNode& node) const {
    const std::string name = node.isOperator() ? std::string(1, node.getCharacter()) : id_in(node);
    refuse("uses the operator " + expr::quote(name) + " with " +
           std::to_string(node.getNumChildren()) + " operands, which SBML does not define");
  }
};

}  // namespace

std::string Lexicon::claim(std::string wanted) {
  while (!taken.insert(wanted).second) wanted += '_';
  return wanted;
}

const std::string& Lexicon::rate_of(const std::string& name) {
  std::string& rate = rates[name];
  if (rate.empty()) rate = claim(name + "_rate");
  return rate;
}

bool has_delay(const ::ASTNode& math) {
  for (unsigned k = 0; k < math.getNumChildren(); ++k) {
    if (has_delay(*math.getChild(k))) return true;
  }
  return math.getType() == AST_FUNCTION_DELAY;
}

Translated translate_math(const ::ASTNode& math, const ::SBase& element, const Locals& locals,
                          Lexicon& lexicon, const Remarks& remarks) {
  return MathTranslator{element, locals, lexicon, remarks}.translate(math);
}

Translated number(double value) {
  if (std::isnan(value)) return {{"undefined()"}, {}};
  if (value < 0) return -number(-value);
  if (std::isinf(value)) return {{"infinity()"}, {}};
  std::array<char, 32> digits{};
  char* const end =
      std::to_chars(digits.data(), digits.data() + digits.size(), std::abs(value)).ptr;
  return {{std::string(digits.data(), end)}, {}};
}

Translated named(const std::string& name) {
  return {{name}, {name}};
}

Translated operator-(Translated a) {
  return {negated(std::move(a.phrase)), std::move(a.uses)};
}

Translated operator+(Translated a, Translated b) {
  return combined(std::move(a), addition, std::move(b));
}

Translated operator-(Translated a, Translated b) {
  return combined(std::move(a), {" - ", Grip::sum}, std::move(b));
}

Translated operator*(Translated a, Translated b) {
  return combined(std::move(a), multiplication, std::move(b));
}

Translated operator/(Translated a, Translated b) {
  return combined(std::move(a), {"/", Grip::product}, std::move(b));
}

Translated truth_of(Translated a) {
  if (a.phrase.grip <= Grip::comparison) return a;
  return combined(std::move(a), inequality, number(0));
}

}  // namespace furca::formats::sbml
