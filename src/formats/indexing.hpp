#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/draft.hpp"

namespace furca::formats {

/// Writes out the indices of formulas: `x[i+1]` becomes `x[4]`, and `sum(j, ...)` its terms.
class Indexing {
 public:
  /// The values that an index takes, or that an array has along one of its axes.
  struct Span {
    int first = 0;
    int last = 0;
    bool is_ring = false;

    [[nodiscard]] int count() const { return last - first + 1; }
  };
  /// The indices that have values, in the order in which they got them.
  using Binding = std::vector<std::pair<std::string, int>>;

  /// `sizes` win over those of the draft.
  Indexing(const Draft& draft, const Locator& locator, const std::map<std::string, double>& sizes);

  [[nodiscard]] const std::map<std::string, int>& sizes() const { return sizes_; }
  /// Null unless `name` is an index.
  [[nodiscard]] const Span* index(const std::string& name) const;
  /// The axes of each array. Formulas may only use elements within these.
  std::map<std::string, std::vector<Span>> arrays;

  /// `hidden` are the arguments of a function, which win over indices and sizes.
  Written expand(const Written& formula, const Binding& binding,
                 const std::vector<std::string>& hidden = {});
  /// The value of a formula of sizes and bound indices, which must be whole.
  int whole_number(const Written& formula, const Binding& binding);

  /// The indices that `formula` uses outside its own sums.
  [[nodiscard]] std::vector<std::string> free_indices(const std::string& formula) const;
  /// `outer`, with each combination of values of `names`. The last changes fastest.
  std::vector<Binding> bindings(const std::vector<std::string>& names, const Binding& outer,
                                const Written& place);

 private:
  class Expansion;

  /// Counts against the limit on the written-out model.
  void spend(std::size_t bytes, const Written& place);

  const Locator& locator_;
  std::map<std::string, int> sizes_;
  std::map<std::string, Span> indices_;
  std::size_t spent_ = 0;
};

/// Such as `W[1,2]`.
std::string element_name(const std::string& array, const std::vector<int>& subscripts);

/// The parts between the commas of the brackets that open at `text[open]`; `end` is set behind
/// them. Nothing if they do not close.
std::vector<std::string> bracketed_parts(std::string_view text, std::size_t open, std::size_t& end);

/// The length of the name that `text` starts with, without any subscript.
std::size_t stem_length(std::string_view text);

}  // namespace furca::formats
