#include "formats/sbml/companion/mathml.hpp"

#include <sbml/xml/XMLInputStream.h>
#include <sbml/xml/XMLToken.h>

#include <algorithm>
#include <charconv>
#include <string_view>
#include <vector>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/sbml/companion/libsbml.hpp"

namespace furca::formats::sbml {
namespace {

bool is_real(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error != std::errc::invalid_argument && end == text.data() + text.size();
}

/// Zeros after a point lose nothing.
bool is_whole(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  const std::string_view digits = text.substr(0, text.find('.'));
  return !digits.empty() && std::ranges::all_of(digits, expr::is_digit) &&
         text.find_first_not_of('0', digits.size() + 1) == std::string_view::npos;
}

class MathChecker {
 public:
  MathChecker(::XMLInputStream& stream, const Remarks& remarks)
      : stream_(stream), remarks_(remarks) {}

  /// Reads on to the end of `element`.
  void check(const ::XMLToken& element) {
    std::vector<std::string> children;
    std::vector<std::string> texts(1);  // before, between and after the children
    while (!element.isEnd() && stream_.isGood()) {
      const ::XMLToken next = stream_.next();
      if (next.isText()) {
        texts.back() += next.getCharacters();
      } else if (next.isStart()) {
        check(next);
        children.push_back(next.getName());
        texts.emplace_back();
      } else {
        break;
      }
    }
    for (std::string& text : texts) text = std::string(expr::trimmed(text));
    const std::string& name = element.getName();
    if (name == "cn") return check_number(element, texts);
    if (name == "ci" || name == "csymbol") {
      if (!children.empty()) refuse(element, "holds an element, where a name belongs");
      return;
    }
    for (const std::string& text : texts) {
      if (!text.empty()) refuse(element, "holds " + expr::quote(text) + " outside <cn> and <ci>");
    }
    check_children(element, children);
  }

 private:
  [[noreturn]] void refuse(const ::XMLToken& element, const std::string& cause) const {
    remarks_.refuse(element.getLine(),
                    "this is not valid SBML: <" + element.getName() + "> " + cause);
  }

  void check_number(const ::XMLToken& element, const std::vector<std::string>& parts) const {
    const std::string type = element.getAttrValue("type");
    if (element.hasAttr("base") && element.getAttrValue("base") != "10")
      refuse(element, "has a base other than 10");
    const bool has_two = type == "rational" || type == "e-notation";
    if (parts.size() != (has_two ? 2 : 1)) {
      refuse(element, has_two ? "of this type needs two numbers, with <sep/> between them"
                              : "may hold <sep/> only with the type 'rational' or 'e-notation'");
    }
    for (const std::string& part : parts) {
      if (!is_real(part)) {
        refuse(element, "holds " + expr::quote(part) +
                            ", which is not a number; write a decimal point, as in 0.5, and no "
                            "thousands separator");
      }
      const bool is_first = &part == parts.data();
      if ((type == "integer" || type == "rational" || !is_first) && !is_whole(part))
        refuse(element, "holds " + expr::quote(part) + ", where its type asks for a whole number");
      if (type == "e-notation" && is_first && part.find_first_of("eE") != std::string::npos)
        refuse(element, "has two exponents");
    }
  }

  void check_children(const ::XMLToken& element, const std::vector<std::string>& children) const {
    const std::string& name = element.getName();
    if (name == "piece" && children.size() != 2) refuse(element, "needs a value and a condition");
    const bool holds_one = name == "otherwise" || name == "degree" || name == "logbase" ||
                           name == "bvar" || name == "semantics";
    if (holds_one ? children.size() != 1 : name == "math" && children.size() > 1)
      refuse(element, "must hold one expression");
    for (std::size_t k = 0; k < children.size(); ++k) {
      const std::string& child = children[k];
      const bool is_last = k + 1 == children.size();
      const bool is_piece = child == "piece" || (child == "otherwise" && is_last);
      const auto qualifies = [&](std::string_view function) {
        return k == 1 && !is_last && children.front() == function;
      };
      if (is_piece != (name == "piecewise") || (child == "degree" && !qualifies("root")) ||
          (child == "logbase" && !qualifies("log")) ||
          (name == "lambda" && child != "bvar" && !is_last)) {
        refuse(element, "has <" + child + "> in the wrong place");
      }
    }
  }

  ::XMLInputStream& stream_;
  const Remarks& remarks_;
};

}  // namespace

void check_mathml(const std::string& document, const Remarks& remarks) {
  ::XMLInputStream stream(document.c_str(), /*isFile=*/false);
  while (stream.isGood()) {
    const ::XMLToken next = stream.next();
    if (next.isStart() && next.getName() == "math") MathChecker(stream, remarks).check(next);
  }
}

}  // namespace furca::formats::sbml
