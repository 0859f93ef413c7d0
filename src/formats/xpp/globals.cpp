#include "formats/xpp/globals.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "expr/spelling.hpp"
#include "expr/unicode.hpp"
#include "model/clock.hpp"

namespace furca::formats::xpp {
namespace {

void set_condition(const Global& global, Translator::Context& context, DraftEvent& event) {
  const double direction = plain_number(global.direction).value_or(0);
  const Phrase level = Translator(global.condition, nullptr, context).phrase();
  // XPPAUT wants a change of sign, which a comparison, being 0 or 1, makes only when it falls.
  if (level.grip <= Grip::comparison) {
    context.script.warn(global.condition,
                        "XPPAUT looks at where this is 0, not at whether it is true; write a "
                        "difference, such as x-1");
  }
  std::string_view sign = direction > 0 ? " >= " : " <= ";
  if (direction == 0) {
    sign = " == ";
    event.manner.fires_at_start = true;
    if (level.text != model::time_name) {
      context.script.warn(
          global.direction,
          "XPPAUT fires this event only if a step lands on its zero; furca fires it at every zero");
    }
  }
  event.condition = {joined(level, {sign, Grip::comparison}, {"0"}).text,
                     context.script.origin_of(global.condition)};
}

/// Fixed quantities keep their old values during an event, and so pass nothing on.
void mark_functions_using(const Symbol& variable, Translator::Context& context) {
  std::vector<const Symbol*> waiting{&variable};
  while (!waiting.empty()) {
    const Symbol* used = waiting.back();
    waiting.pop_back();
    for (const Symbol* user : used->users) {
      if (user->kind() == Kind::function && context.affected.insert(user).second)
        waiting.push_back(user);
    }
  }
}

void note_change(const Symbol& target, Translator::Context& context) {
  std::vector<std::pair<const Symbol*, bool>> waiting{{&target, target.kind() == Kind::variable}};
  while (!waiting.empty()) {
    const auto [changed, is_at_once] = waiting.back();
    waiting.pop_back();
    if (!(is_at_once ? context.set_at_once : context.set_afterwards).insert(changed).second)
      continue;
    for (const Symbol* user : changed->users) {
      if (user->kind() != Kind::variable)
        waiting.emplace_back(user, is_at_once && user->kind() == Kind::function);
    }
  }
}

/// Of events that fire together, each sees the variables that the earlier ones have set, but the
/// old values of parameters and fixed quantities.
void choose_moment(const Global& global, Translator::Context& context, DraftEvent& event) {
  const auto reads = [&](const std::unordered_set<const Symbol*>& changed) {
    return std::ranges::any_of(context.read,
                               [&](const Symbol* symbol) { return changed.contains(symbol); });
  };
  event.manner.has_late_values = reads(context.set_at_once);
  if (event.manner.has_late_values && reads(context.set_afterwards)) {
    context.script.warn(global.condition,
                        "if this event fires together with an earlier one, XPPAUT gives it the old "
                        "values of parameters and fixed quantities; furca gives it the new ones");
  }
  for (const Item& assignment : global.assignments) {
    if (const Symbol* target = context.symbols.find(assignment.name)) note_change(*target, context);
  }
}

bool is_command(std::string_view name) {
  const std::string lower = expr::ascii_lower(name);
  return lower == "out_put" || lower == "arret" || lower == "no_interp";
}

}  // namespace

DraftEvent event_of(const Global& global, Translator::Context& context) {
  const Script& script = context.script;
  DraftEvent event;
  set_condition(global, context, event);
  context.read.clear();
  // XPPAUT sets variables one after the other, and parameters after them all.
  for (const Item& assignment : global.assignments) {
    const std::string_view name = assignment.name;
    const Symbol* target = context.symbols.find(name);
    if (target == nullptr && is_command(name)) {
      script.warn(name, expr::quote(name) + " steers XPPAUT's integrator; furca ignores it");
      continue;
    }
    if (target == nullptr)
      script.fail(name, "unknown name " + expr::quote(name) + context.symbols.hint_for(name));
    if (target->is_array()) script.fail(name, "an event cannot set " + expr::quote(name));
    const std::string_view formula = assignment.value.value_or(name);
    const std::string value = Translator(formula, nullptr, context).run();
    std::erase_if(event.assignments,
                  [&](const Entry& entry) { return entry.name.text == target->name; });
    event.assignments.push_back(
        {{target->name, script.origin_of(name)}, {value, script.origin_of(formula)}});
    if (target->kind() != Kind::variable) continue;
    context.assigned[target] = value;
    mark_functions_using(*target, context);
  }
  choose_moment(global, context, event);
  context.assigned.clear();
  context.affected.clear();
  return event;
}

}  // namespace furca::formats::xpp
