#include "formats/xpp/translator.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "expr/limits.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/limits.hpp"

namespace furca::formats::xpp {
namespace {

// XPPAUT's three levels, each of which groups from the left.
constexpr auto loosest = std::to_array<Sign>(
    {{"+", {" + ", Grip::sum}}, {"-", {" - ", Grip::sum}}, {"|", {" || ", Grip::disjunction}}});
constexpr auto middle = std::to_array<Sign>(
    {{"*", {"*", Grip::product}}, {"/", {"/", Grip::product}}, {"&", {" && ", Grip::conjunction}}});
constexpr auto tightest = std::to_array<Sign>({{"^", {"^", Grip::power}},
                                               {"**", {"^", Grip::power}},
                                               {"<=", {" <= ", Grip::comparison}},
                                               {">=", {" >= ", Grip::comparison}},
                                               {"<", {" < ", Grip::comparison}},
                                               {">", {" > ", Grip::comparison}},
                                               {"==", {" == ", Grip::comparison}},
                                               {"!=", {" != ", Grip::comparison}}});

bool is_arithmetic(char sign) {
  return sign == '+' || sign == '-' || sign == '*' || sign == '/';
}

}  // namespace

Translator::Translator(std::string_view formula, Symbol* owner, Context& context)
    : context_(context), cursor_(formula, context.script), owner_(owner) {
  for (std::size_t k = 0; owner != nullptr && k < owner->arguments.size(); ++k) {
    const std::string_view name = owner->statement->arguments[k];
    if (!arguments_.emplace(expr::ascii_lower(name), owner->arguments[k]).second)
      context.script.fail(name, "the argument " + expr::quote(name) + " is named twice");
  }
}

Phrase Translator::phrase() && {
  Phrase phrase = read_terms();
  if (!cursor_.rest().empty()) cursor_.refuse_next("an operator");
  return phrase;
}

Phrase Translator::read_terms() {
  Phrase phrase = read_factors();
  while (const Sign* sign = accept(loosest))
    phrase = join(std::move(phrase), sign->furca, read_factors());
  return phrase;
}

Phrase Translator::read_factors() {
  Phrase phrase = read_signed();
  while (const Sign* sign = accept(middle))
    phrase = join(std::move(phrase), sign->furca, read_signed());
  return phrase;
}

Phrase Translator::read_signed() {
  if (cursor_.accept("-")) return negated(read_tightest());
  cursor_.accept("+");
  return read_tightest();
}

Phrase Translator::read_tightest() {
  const std::size_t start = cursor_.position();
  Phrase phrase = read_operand();
  int count = 0;
  bool has_minus = false;
  std::optional<std::size_t> comparison;
  while (const Sign* sign = accept(tightest)) {
    const std::size_t place = cursor_.position() - sign->xpp.size();
    if (has_minus) cursor_.fail(place, "after a minus sign, this is ambiguous; add brackets");
    if (sign->furca.grip == Grip::comparison) comparison = place;
    ++count;
    has_minus = cursor_.accept("-");
    Phrase right = read_operand();
    if (has_minus) right = negated(std::move(right));
    phrase = join(std::move(phrase), sign->furca, std::move(right));
  }
  const std::string_view rest = cursor_.rest();
  if (comparison && (count > 1 || is_arithmetic(cursor_.before(start)) ||
                     (!rest.empty() && is_arithmetic(rest.front())))) {
    cursor_.fail(*comparison,
                 "XPPAUT compares before it calculates, so that 1+1<3 is 2; add brackets, as in "
                 "(a+b)<c or a+(b<c)");
  }
  return phrase;
}

Phrase Translator::read_bracket() {
  cursor_.expect("(");
  Phrase phrase = read_terms();
  cursor_.expect(")");
  return phrase;
}

const Sign* Translator::accept(std::span<const Sign> signs) {
  for (const Sign& sign : signs) {
    if (!cursor_.rest().starts_with(sign.xpp)) continue;
    cursor_.take(sign.xpp.size());
    return &sign;
  }
  return nullptr;
}

Phrase Translator::join(Phrase left, const Operator& sign, Phrase right) {
  check_depth(left.depth);
  spend(sign.text.size());
  return joined(std::move(left), sign, std::move(right));
}

void Translator::check_depth(int depth) const {
  if (depth <= expr::limits::nesting) return;
  cursor_.fail(cursor_.position(),
               fmt::format("the formula is nested more than {} deep; name parts of it",
                           expr::limits::nesting));
}

void Translator::spend(std::size_t bytes) {
  context_.spend(bytes, cursor_.part_at(cursor_.position()));
}

void Translator::Context::spend(std::size_t bytes, std::string_view part) {
  written_bytes += bytes;
  if (written_bytes <= limits::file_bytes) return;
  script.fail(part, fmt::format("with its sums written out, the file is larger than {} MiB",
                                limits::file_mebibytes));
}

}  // namespace furca::formats::xpp
