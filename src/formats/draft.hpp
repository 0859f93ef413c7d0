#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "expr/formula.hpp"
#include "formats/source.hpp"
#include "model/definition.hpp"

namespace furca::formats {

/// The values of an array, as nested lists or a file give them.
struct Table {
  std::vector<std::size_t> shape;
  std::vector<Written> cells;  ///< row by row
};

struct Entry {
  Written name;
  Written value;
  std::optional<Table> table;  ///< in place of the value's text
};

struct Bounds {
  Written low;
  Written high;
};

struct DomainEntry {
  Written name;
  Bounds bounds;
};

struct DraftVariation {
  Written parameter;
  Bounds range;
  std::vector<Written> reports;
  std::optional<Scale> scale;
};

struct DraftEvent {
  std::string name;
  Written condition;
  std::vector<Entry> assignments;
  std::optional<Written> priority;
  std::optional<Written> delay;
  model::EventManner manner;
};

struct DraftIndex {
  Written name;
  Bounds range;
  bool is_ring = false;
};

struct DraftSpace {
  Written coordinate;
  Bounds ends;
  std::array<std::vector<Written>, 2> conditions;  ///< at the left end, and at the right one
  std::vector<Written> lumped;
};

/// A model as the reader of one file format found it: nothing is parsed, looked up or checked yet.
struct Draft {
  std::string name;  ///< empty for the file's stem
  std::string description;
  std::vector<Entry> equations;  ///< by the bare name of the variable
  std::vector<Entry> algebraic;  ///< `left = right`, by the name of a variable that has no rate
  std::vector<Entry> parameters;
  std::vector<Entry> functions;  ///< by `name` or `name(arguments)`
  std::vector<Entry> observables;
  std::vector<Entry> initial;
  std::vector<DomainEntry> domain;
  std::optional<DraftVariation> continuation;
  std::optional<DraftVariation> second;
  std::vector<DraftEvent> events;
  std::vector<Entry> display_names;
  std::vector<Entry> angles;
  std::vector<Entry> measures;
  std::vector<Entry> sizes;
  std::vector<DraftIndex> indices;
  std::optional<DraftSpace> space;
  bool is_map = false;  ///< then `equations` give the next values
  bool is_nonnegative = false;
  std::vector<Written> nonnegative_variables;  ///< where that is not said of all
};

/// Places mistakes in what was written, whose text may differ from that of the source.
struct Locator {
  const Source& source;
  /// The offset in `file` of the byte at `offset` in `written`.
  std::size_t (*offset_in_file)(std::string_view file, const Written& written, std::size_t offset);

  [[nodiscard]] std::string place_of(const Written& written, std::size_t offset) const {
    return source.place_of(written.instance ? written.start
                                            : offset_in_file(source.text(), written, offset));
  }

  [[noreturn]] void fail(const Written& written, std::string_view cause,
                         std::size_t offset = 0) const {
    if (!written.instance) source.fail(offset_in_file(source.text(), written, offset), cause);
    source.fail(written.start, written.instance->empty()
                                   ? std::string(cause)
                                   : "for " + *written.instance + ": " + std::string(cause));
  }

  /// Returns `action()`, and gives a place to any expr::Mistake that it finds in `written`.
  template <class Action>
  auto within(const Written& written, Action action) const {
    try {
      return action();
    } catch (const expr::Mistake& mistake) {
      fail(written, mistake.what(), mistake.offset());
    }
  }

  [[nodiscard]] expr::Formula parse(const Written& written) const {
    return within(written, [&] { return expr::parse(written.text); });
  }
};

/// Locator::offset_in_file for a translation, which has no places of its own in the file.
inline std::size_t start_of_formula(std::string_view /*file*/, const Written& written,
                                    std::size_t /*offset*/) {
  return written.start;
}

/// `left = right` as `left -(right)`, in which nearly all has kept its place. Throws InputError.
Written difference_of(Written equation, const Locator& locator);

/// Checks `draft` and builds its expressions. Throws InputError.
model::Definition resolve(const Draft& draft, const Locator& locator);

/// Without the blanks round it.
std::string text_of(const Written& written);

}  // namespace furca::formats
