#include "formats/arrays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "expr/spelling.hpp"
#include "formats/indexing.hpp"

namespace furca::formats {
namespace {

using Binding = Indexing::Binding;

/// A key such as `W[i,1]` or `f[i](u)`, in its parts.
struct ArrayKey {
  std::string stem;
  std::vector<std::string> subscripts;
  std::string tail;
  std::vector<std::string> arguments;

  explicit ArrayKey(const std::string& text) : stem(text.substr(0, stem_length(text))) {
    std::size_t end = stem.size();
    if (text.substr(end).starts_with('[')) subscripts = bracketed_parts(text, stem.size(), end);
    tail = text.substr(end);
    if (const std::size_t open = tail.find('('); open != std::string::npos)
      arguments = bracketed_parts(tail, open, end);
  }
};

/// One element that a key stands for.
struct Element {
  Written name;
  Binding binding;
  std::size_t key = 0;             ///< its number in the section
  std::size_t cell = 0;            ///< its number among those of the key
  std::vector<std::size_t> shape;  ///< of those
};

class ArrayWriter {
 public:
  ArrayWriter(const Draft& draft, const Locator& locator,
              const std::map<std::string, double>& sizes)
      : locator_(locator), indexing_(draft, locator, sizes) {
    for (const auto* section : {&draft.equations, &draft.algebraic, &draft.parameters,
                                &draft.functions, &draft.observables, &draft.measures}) {
      for (const Entry& entry : *section) declare(entry.name);
    }
  }

  [[nodiscard]] const std::map<std::string, int>& sizes() const { return indexing_.sizes(); }

  void write_out(Draft& draft) {
    for (auto* section : {&draft.equations, &draft.algebraic, &draft.parameters, &draft.functions,
                          &draft.observables, &draft.measures, &draft.initial, &draft.angles})
      *section = entries(*section, {});
    write_out_domain(draft);
    for (const DraftEvent& event : std::exchange(draft.events, {})) {
      for (const Binding& binding :
           indexing_.bindings(indexing_.free_indices(event.condition.text), {}, event.condition))
        draft.events.push_back(instance_of(event, binding));
    }
    for (auto* variation : {&draft.continuation, &draft.second}) {
      if (!*variation) continue;
      DraftVariation& own = **variation;
      for (Written* part : {&own.parameter, &own.range.low, &own.range.high})
        *part = indexing_.expand(*part, {});
      for (Written& report : own.reports) report = indexing_.expand(report, {});
    }
  }

 private:
  /// An array spans all the elements that its keys name.
  void declare(const Written& name) {
    const ArrayKey key(name.text);
    if (indexing_.index(key.stem) != nullptr || sizes().contains(key.stem))
      locator_.fail(name, expr::quote(key.stem) + " is an index or a size too");
    if (key.subscripts.empty()) return;
    std::vector<Indexing::Span> axes;
    for (const std::string& subscript : key.subscripts) {
      const Indexing::Span* span = indexing_.index(subscript);
      if (span == nullptr && !indexing_.free_indices(subscript).empty())
        locator_.fail(name, "on the left, a subscript is an index alone, or a number");
      const int value = span != nullptr ? 0 : indexing_.whole_number({subscript, name.start}, {});
      axes.push_back(span != nullptr ? *span : Indexing::Span{value, value});
    }
    auto& known = indexing_.arrays.try_emplace(key.stem, axes).first->second;
    if (known.size() != axes.size())
      locator_.fail(name, expr::quote(key.stem) + " has another number of subscripts elsewhere");
    for (std::size_t k = 0; k < axes.size(); ++k) {
      known[k] = {std::min(known[k].first, axes[k].first), std::max(known[k].last, axes[k].last),
                  known[k].is_ring || axes[k].is_ring};
    }
  }

  /// With their subscripts. The bare name of an array stands for all of it.
  std::vector<std::pair<std::vector<int>, Element>> elements_of(const Written& name,
                                                                const Binding& outer) {
    const ArrayKey key(name.text);
    const auto array = indexing_.arrays.find(key.stem);
    if (array == indexing_.arrays.end()) return {{{}, {name, outer}}};
    std::vector<std::pair<std::vector<int>, Element>> all;
    std::vector<std::size_t> shape;
    const auto add = [&](std::vector<int> subscripts, const Binding& binding) {
      Element element{{element_name(key.stem, subscripts) + key.tail, name.start, ""},
                      binding,
                      0,
                      all.size(),
                      shape};
      all.emplace_back(std::move(subscripts), std::move(element));
    };
    if (key.subscripts.empty()) {
      for (const Indexing::Span& axis : array->second) shape.push_back(axis.count());
      for (std::vector<int>& subscripts : all_within(array->second))
        add(std::move(subscripts), outer);
      return all;
    }
    const std::string head = name.text.substr(0, name.text.size() - key.tail.size());
    const std::vector<std::string> free = indexing_.free_indices(head.substr(key.stem.size()));
    for (const std::string& index : free) shape.push_back(indexing_.index(index)->count());
    for (const Binding& binding : indexing_.bindings(free, outer, name)) {
      std::vector<int> subscripts;
      for (const std::string& part :
           ArrayKey(indexing_.expand({head, name.start}, binding).text).subscripts)
        subscripts.push_back(std::stoi(part));
      add(std::move(subscripts), binding);
    }
    return all;
  }

  static std::vector<std::vector<int>> all_within(const std::vector<Indexing::Span>& axes) {
    std::vector<std::vector<int>> all(1);
    for (const Indexing::Span& axis : axes) {
      for (const std::vector<int>& shorter : std::exchange(all, {})) {
        for (int value = axis.first; value <= axis.last; ++value)
          all.emplace_back(shorter).push_back(value);
      }
    }
    return all;
  }

  /// Each array stands where it is first named, in the order of its subscripts. Of two keys for an
  /// element, the one that stands for fewer wins.
  std::vector<Element> elements_in(const std::vector<Written>& names, const Binding& outer) {
    struct Claim {
      Element element;
      std::size_t breadth = 0;
    };
    std::map<std::string, std::size_t> places;
    std::vector<std::map<std::vector<int>, Claim>> arrays;
    for (std::size_t k = 0; k < names.size(); ++k) {
      auto elements = elements_of(names[k], outer);
      const ArrayKey key(names[k].text);
      const bool is_array = indexing_.arrays.contains(key.stem);
      const std::size_t place =
          is_array ? places.try_emplace(key.stem, arrays.size()).first->second : arrays.size();
      arrays.resize(std::max(arrays.size(), place + 1));
      for (auto& [subscripts, element] : elements) {
        element.key = k;
        const Claim claim{std::move(element), elements.size()};
        const auto [known, is_new] = arrays[place].try_emplace(subscripts, claim);
        const bool is_general = !claim.element.shape.empty();
        if (!is_new && known->second.breadth == claim.breadth && is_general &&
            !known->second.element.shape.empty()) {
          locator_.fail(
              names[k],
              fmt::format("{} is also given on line {}", expr::quote(claim.element.name.text),
                          locator_.source.line_of(known->second.element.name.start)));
        }
        if (claim.breadth < known->second.breadth || !is_general) known->second = claim;
      }
    }
    std::vector<Element> all;
    for (auto& array : arrays) {
      for (auto& entry : array) all.push_back(std::move(entry.second.element));
    }
    return all;
  }

  const Written& value_for(const Entry& entry, const Element& element) const {
    if (!entry.table) return entry.value;
    // A file has a list as one row or one column.
    const auto lengths = [](std::vector<std::size_t> shape) {
      std::erase(shape, 1);
      std::string words;
      for (const std::size_t length : shape)
        words += fmt::format("{}{}", words.empty() ? "" : " by ", length);
      return words.empty() ? "1" : words;
    };
    if (element.shape.empty() || lengths(element.shape) != lengths(entry.table->shape)) {
      locator_.fail(entry.name, fmt::format("{} needs {} value{}, but has {}",
                                            expr::quote(entry.name.text), lengths(element.shape),
                                            element.shape.empty() ? ", not in a list" : "s",
                                            lengths(entry.table->shape)));
    }
    return entry.table->cells[element.cell];
  }

  std::vector<Entry> entries(const std::vector<Entry>& section, const Binding& outer) {
    std::vector<Written> names;
    names.reserve(section.size());
    for (const Entry& entry : section) names.push_back(entry.name);
    std::vector<Entry> all;
    for (Element& element : elements_in(names, outer)) {
      const Entry& entry = section[element.key];
      Written value = indexing_.expand(value_for(entry, element), element.binding,
                                       ArrayKey(entry.name.text).arguments);
      all.push_back({std::move(element.name), std::move(value)});
    }
    return all;
  }

  void write_out_domain(Draft& draft) {
    std::vector<Written> names;
    for (const DomainEntry& side : draft.domain) names.push_back(side.name);
    names.insert(names.end(), draft.nonnegative_variables.begin(),
                 draft.nonnegative_variables.end());
    const std::vector<DomainEntry> sides = std::exchange(draft.domain, {});
    draft.nonnegative_variables.clear();
    for (const Element& element : elements_in(names, {})) {
      if (element.key >= sides.size()) {
        draft.nonnegative_variables.push_back(element.name);
        continue;
      }
      const auto& [low, high] = sides[element.key].bounds;
      draft.domain.push_back(
          {element.name,
           {indexing_.expand(low, element.binding), indexing_.expand(high, element.binding)}});
    }
  }

  DraftEvent instance_of(DraftEvent event, const Binding& binding) {
    event.condition = indexing_.expand(event.condition, binding);
    if (event.delay) event.delay = indexing_.expand(*event.delay, binding);
    if (event.priority) event.priority = indexing_.expand(*event.priority, binding);
    event.assignments = entries(event.assignments, binding);
    std::vector<int> subscripts;
    for (const auto& bound : binding) subscripts.push_back(bound.second);
    if (!event.name.empty() && !binding.empty()) event.name = element_name(event.name, subscripts);
    return event;
  }

  const Locator& locator_;
  Indexing indexing_;
};

}  // namespace

Draft with_arrays_written_out(Draft draft, const Locator& locator,
                              std::map<std::string, double>& sizes) {
  ArrayWriter writer(draft, locator, sizes);
  writer.write_out(draft);
  sizes = {writer.sizes().begin(), writer.sizes().end()};
  return draft;
}

}  // namespace furca::formats
