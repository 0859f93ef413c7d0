#include "formats/sbml/reply.hpp"

#include <charconv>
#include <utility>

namespace furca::formats::sbml {
namespace {

constexpr std::string_view reply_greeting = "furca-sbml reply 3";

/// Each field is text that a zero byte ends, which XML cannot hold.
struct FieldWriter {
  std::string bytes;

  void field(std::string& text) { bytes.append(text) += '\0'; }
  void field(std::size_t& number) { bytes.append(std::to_string(number)) += '\0'; }
  static bool is_sound() { return true; }
};

struct FieldReader {
  std::string_view rest;
  bool is_cut = false;

  void field(std::string& text) {
    const std::size_t end = rest.find('\0');
    is_cut = is_cut || end == std::string_view::npos;
    if (is_cut) return;
    text = rest.substr(0, end);
    rest.remove_prefix(end + 1);
  }

  void field(std::size_t& number) {
    std::string text;
    field(text);
    is_cut = std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc{};
  }

  [[nodiscard]] bool is_sound() const { return !is_cut; }
};

/// One list of the fields, for both directions.
template <class Fields>
struct Transfer : Fields {
  using Fields::field;

  template <class... Parts>
  void fields(Parts&... parts) {
    (field(parts), ...);
  }

  void field(bool& truth) {
    std::size_t number = truth ? 1 : 0;
    field(number);
    truth = number != 0;
  }

  template <class Item>
  void field(std::vector<Item>& items) {
    std::size_t count = items.size();
    field(count);
    for (std::size_t k = 0; k < count && this->is_sound(); ++k)
      field(k < items.size() ? items[k] : items.emplace_back());
  }

  void field(std::optional<Written>& written) {
    bool is_given = written.has_value();
    field(is_given);
    if (is_given) field(written ? *written : written.emplace());
  }

  void field(Written& written) { fields(written.text, written.start); }
  void field(Entry& entry) { fields(entry.name, entry.value); }

  void field(DraftEvent& event) {
    auto& [fires_at_start, is_persistent, has_late_values] = event.manner;
    fields(event.name, event.condition, event.assignments, event.priority, event.delay,
           fires_at_start, is_persistent, has_late_values);
  }

  void field(Reply& reply) {
    Draft& draft = reply.draft;
    fields(reply.refusal, reply.warnings, draft.name, draft.equations, draft.algebraic,
           draft.parameters, draft.functions, draft.observables, draft.initial, draft.events,
           draft.display_names, draft.is_nonnegative, draft.nonnegative_variables);
  }
};

}  // namespace

std::string encoded(Reply reply) {
  Transfer<FieldWriter> transfer;
  std::string greeting(reply_greeting);
  transfer.fields(greeting, reply);
  return std::move(transfer.bytes);
}

std::optional<Reply> decoded(std::string_view bytes) {
  Transfer<FieldReader> transfer{{bytes}};
  std::string greeting;
  Reply reply;
  transfer.fields(greeting, reply);
  if (greeting != reply_greeting || !transfer.is_sound() || !transfer.rest.empty())
    return std::nullopt;
  return reply;
}

model::Definition definition_from(const Reply& reply, const std::string& name) {
  if (!reply.refusal.empty()) throw InputError(reply.refusal);
  model::Definition model = resolve(reply.draft, {Source::of_lines(name), start_of_formula});
  model.warnings = reply.warnings;
  return model;
}

}  // namespace furca::formats::sbml
