#include "formats/indexing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "expr/builder.hpp"
#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "formats/limits.hpp"

namespace furca::formats {
namespace {

constexpr int deepest_brackets = 64;

/// Nothing if it has a name, or a mistake.
std::optional<double> constant_in(const std::string& text) {
  try {
    expr::Graph graph;
    return graph.constant_value(expr::Builder(graph, {}).build(expr::parse(text)));
  } catch (const expr::Mistake&) {
    return std::nullopt;
  }
}

/// Of the number that `text` starts with, whose exponent is no name.
std::size_t numeral_length(std::string_view text) {
  std::size_t length = std::min(text.find_first_not_of("0123456789."), text.size());
  if (length > 0 && length + 1 < text.size() && (text[length] == 'e' || text[length] == 'E') &&
      (expr::is_digit(text[length + 1]) || text[length + 1] == '-' || text[length + 1] == '+'))
    length += 2;
  return length;
}

std::size_t after_blanks(std::string_view text, std::size_t offset) {
  while (offset < text.size() && expr::is_blank(text[offset])) ++offset;
  return offset;
}

std::string words_for(const Indexing::Binding& binding) {
  std::string words;
  for (const auto& [name, value] : binding)
    words += fmt::format("{}{} = {}", words.empty() ? "" : ", ", name, value);
  return words;
}

}  // namespace

std::string element_name(const std::string& array, const std::vector<int>& subscripts) {
  std::string name = array;
  for (const int subscript : subscripts)
    name.append(name.size() == array.size() ? "[" : ",").append(std::to_string(subscript));
  return name + ']';
}

std::size_t stem_length(std::string_view text) {
  return std::min(expr::name_length(text), text.find('['));
}

std::vector<std::string> bracketed_parts(std::string_view text, std::size_t open,
                                         std::size_t& end) {
  std::vector<std::string> parts;
  std::size_t start = open + 1;
  int depth = 0;
  for (end = open; end < text.size(); ++end) {
    const char sign = text[end];
    depth += sign == '(' || sign == '[' ? 1 : sign == ')' || sign == ']' ? -1 : 0;
    if (depth > 1 || (depth == 1 && sign != ',')) continue;
    parts.emplace_back(expr::trimmed(text.substr(start, end - start)));
    start = end + 1;
    if (depth == 1) continue;
    ++end;
    return parts;
  }
  return {};
}

/// Of one formula.
class Indexing::Expansion {
 public:
  Expansion(Indexing& indexing, const Written& formula, Binding binding,
            const std::vector<std::string>& hidden)
      : indexing_(indexing), formula_(formula), binding_(std::move(binding)), hidden_(hidden) {}

  std::string of(std::string_view text) {
    if (++depth_ > deepest_brackets)
      fail("its sums, conditions and subscripts are nested too deeply");
    std::string out;
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t length = stem_length(text.substr(at));
      const std::size_t plain = std::max<std::size_t>(1, numeral_length(text.substr(at)));
      out += length > 0 ? name_at(text, at, length)
                        : text.substr(std::exchange(at, at + plain), plain);
    }
    --depth_;
    return out;
  }

  int whole_number(std::string_view text) {
    const auto value = constant_in(of(text));
    if (!value || std::abs(*value) > limits::file_bytes || *value != std::round(*value)) {
      fail(fmt::format("{} must be a whole number, made of indices and sizes",
                       expr::quote(std::string(text))));
    }
    return static_cast<int>(*value);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    indexing_.locator_.fail({formula_.text, formula_.start, words_for(binding_)}, cause);
  }

  /// What stands for the name at `at`, which moves behind all that belongs to it.
  std::string name_at(std::string_view text, std::size_t& at, std::size_t length) {
    std::string name(text.substr(at, length));
    at += length;
    const std::size_t next = after_blanks(text, at);
    const char sign = next < text.size() ? text[next] : ' ';
    std::size_t end = 0;
    if (sign == '[' && indexing_.arrays.contains(name)) {
      const auto parts = bracketed_parts(text, next, end);
      if (parts.empty()) fail(fmt::format("the '[' after {} is not closed", expr::quote(name)));
      at = end;
      return element(name, parts);
    }
    if (sign == '(' && (name == "sum" || name == "prod" || name == "if")) {
      const auto parts = bracketed_parts(text, next, end);
      auto written = name == "if" ? choice(parts) : series(name, parts);
      if (written) at = end;
      return std::move(written).value_or(name);
    }
    if (std::ranges::count(hidden_, name) > 0) return name;
    if (sign == '[') fail(fmt::format("there is no array {}", expr::quote(name)));
    if (indexing_.arrays.contains(name))
      fail(fmt::format("{} is an array; say which element, as in {}[1]", expr::quote(name), name));
    const auto value = value_of(name);
    return value ? fmt::format(fmt::runtime(*value < 0 ? "({})" : "{}"), *value) : name;
  }

  [[nodiscard]] std::optional<int> value_of(const std::string& name) const {
    const auto bound = std::ranges::find(binding_, name, &Binding::value_type::first);
    if (bound != binding_.end()) return bound->second;
    if (indexing_.index(name) != nullptr) {
      fail(fmt::format("the index {} has no value here; put it on the left, or write sum({}, ...)",
                       expr::quote(name), name));
    }
    const auto size = indexing_.sizes_.find(name);
    return size == indexing_.sizes_.end() ? std::nullopt : std::optional(size->second);
  }

  std::string element(const std::string& name, const std::vector<std::string>& parts) {
    const std::vector<Span>& axes = indexing_.arrays.at(name);
    if (parts.size() != axes.size()) {
      fail(fmt::format("{} has {} subscript{}, not {}", expr::quote(name), axes.size(),
                       axes.size() == 1 ? "" : "s", parts.size()));
    }
    std::vector<int> subscripts;
    for (std::size_t k = 0; k < axes.size(); ++k) {
      int value = whole_number(parts[k]);
      const Span axis = axes[k];
      const auto is_ring = [&](const std::string& used) { return indexing_.index(used)->is_ring; };
      if (axis.is_ring || std::ranges::any_of(indexing_.free_indices(parts[k]), is_ring))
        value = axis.first + ((value - axis.first) % axis.count() + axis.count()) % axis.count();
      if (value < axis.first || value > axis.last) {
        fail(
            fmt::format("the subscript {} of {} is {}, outside {} to {}; give that end an equation "
                        "of its own, or make the index a ring",
                        expr::quote(parts[k]), expr::quote(name), value, axis.first, axis.last));
      }
      subscripts.push_back(value);
    }
    return element_name(name, subscripts);
  }

  /// A condition on the indices alone leaves only its own side, so the other may be out of range.
  std::optional<std::string> choice(const std::vector<std::string>& parts) {
    if (parts.size() != 3) return std::nullopt;
    const std::string condition = of(parts[0]);
    if (const auto holds = constant_in(condition))
      return '(' + of(parts[*holds != 0 ? 1 : 2]) + ')';
    return fmt::format("if({}, {}, {})", condition, of(parts[1]), of(parts[2]));
  }

  std::optional<std::string> series(const std::string& name,
                                    const std::vector<std::string>& parts) {
    const Span* span = parts.size() == 2 ? indexing_.index(parts[0]) : nullptr;
    if (span == nullptr) return std::nullopt;
    if (std::ranges::count(binding_, parts[0], &Binding::value_type::first) > 0)
      fail(fmt::format("the index {} is in use here; {} needs another", expr::quote(parts[0]),
                       name));
    std::string out = "(";
    binding_.emplace_back(parts[0], 0);
    for (int value = span->first; value <= span->last; ++value) {
      binding_.back().second = value;
      const std::string term = of(parts[1]);
      indexing_.spend(term.size() + 1, formula_);
      out.append(value == span->first ? "(" : name == "sum" ? " + (" : "*(").append(term) += ')';
    }
    binding_.pop_back();
    return out + ')';
  }

  Indexing& indexing_;
  const Written& formula_;
  Binding binding_;
  const std::vector<std::string>& hidden_;
  int depth_ = 0;
};

Indexing::Indexing(const Draft& draft, const Locator& locator,
                   const std::map<std::string, double>& sizes)
    : locator_(locator) {
  const auto check_new = [&](const Written& name) {
    if (stem_length(name.text) != name.text.size() || name.text.empty())
      locator.fail(name, expr::quote(name.text) + " is not a name");
    if (sizes_.contains(name.text)) locator.fail(name, expr::quote(name.text) + " is a size too");
  };
  for (const Entry& size : draft.sizes) {
    check_new(size.name);
    const auto given = sizes.find(size.name.text);
    sizes_[size.name.text] = whole_number(
        given == sizes.end() ? size.value
                             : Written{fmt::format("{}", given->second), size.value.start},
        {});
  }
  for (const auto& [name, range, is_ring] : draft.indices) {
    check_new(name);
    const Span span{whole_number(range.low, {}), whole_number(range.high, {}), is_ring};
    if (span.count() < 1) {
      locator.fail(name, fmt::format("the index {} runs from {} to {}, so it has no values",
                                     expr::quote(name.text), span.first, span.last));
    }
    indices_[name.text] = span;
  }
}

const Indexing::Span* Indexing::index(const std::string& name) const {
  const auto found = indices_.find(name);
  return found == indices_.end() ? nullptr : &found->second;
}

void Indexing::spend(std::size_t bytes, const Written& place) {
  // Each byte of a sum is counted as a term, and again with its formula.
  if ((spent_ += bytes) > 2 * limits::expanded_bytes) {
    locator_.fail(place, fmt::format("with its arrays written out, the model has more than {} MiB",
                                     limits::file_mebibytes));
  }
}

Written Indexing::expand(const Written& formula, const Binding& binding,
                         const std::vector<std::string>& hidden) {
  std::string text = Expansion(*this, formula, binding, hidden).of(formula.text);
  spend(text.size(), formula);
  if (text == formula.text) return formula;
  return {std::move(text), formula.start, words_for(binding)};
}

int Indexing::whole_number(const Written& formula, const Binding& binding) {
  return Expansion(*this, formula, binding, {}).whole_number(formula.text);
}

std::vector<std::string> Indexing::free_indices(const std::string& formula) const {
  std::vector<std::string> used;
  std::vector<std::string> summed;
  const std::string_view text = formula;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = stem_length(text.substr(at));
    const std::string name(text.substr(at, length));
    at += std::max({std::size_t{1}, length, numeral_length(text.substr(at))});
    if (index(name) != nullptr && std::ranges::count(used, name) == 0) used.push_back(name);
    const std::size_t next = after_blanks(text, at);
    if ((name != "sum" && name != "prod") || !text.substr(next).starts_with('(')) continue;
    const std::string_view rest = text.substr(after_blanks(text, next + 1));
    summed.emplace_back(rest.substr(0, stem_length(rest)));
  }
  std::erase_if(used,
                [&](const std::string& name) { return std::ranges::count(summed, name) > 0; });
  return used;
}

std::vector<Indexing::Binding> Indexing::bindings(const std::vector<std::string>& names,
                                                  const Binding& outer, const Written& place) {
  std::vector<Binding> all{outer};
  for (const std::string& name : names) {
    if (std::ranges::count(all.front(), name, &Binding::value_type::first) > 0) continue;
    const Span span = indices_.at(name);
    for (const Binding& shorter : std::exchange(all, {})) {
      spend(static_cast<std::size_t>(span.count()) * place.text.size(), place);
      for (int value = span.first; value <= span.last; ++value)
        all.emplace_back(shorter).emplace_back(name, value);
    }
  }
  return all;
}

}  // namespace furca::formats
