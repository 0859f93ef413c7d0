#include "formats/xpp/order.hpp"

#include <fmt/format.h>

#include <unordered_set>
#include <vector>

#include "expr/spelling.hpp"

namespace furca::formats::xpp {
namespace {

using expr::quote;
using Seen = std::unordered_set<const Symbol*>;

std::string_view name_of(const Symbol& symbol) {
  return symbol.statement->item.name;
}

/// What uses `symbol`, directly or through the symbols that `passes`, and has not been seen yet.
template <class Passes>
std::vector<const Symbol*> new_users(const Symbol& symbol, Seen& seen, Passes passes) {
  std::vector<const Symbol*> found;
  std::vector<const Symbol*> waiting{&symbol};
  while (!waiting.empty()) {
    const Symbol* used = waiting.back();
    waiting.pop_back();
    for (const Symbol* user : used->users) {
      if (!seen.insert(user).second) continue;
      found.push_back(user);
      if (passes(*user)) waiting.push_back(user);
    }
  }
  return found;
}

void refuse_moving_parameters(std::span<const Symbol> symbols, const Script& script) {
  Seen seen;
  for (const Symbol& symbol : symbols) {
    if (symbol.kind() != Kind::variable && !symbol.uses_time) continue;
    auto moving = new_users(symbol, seen, [](const Symbol&) { return true; });
    moving.push_back(&symbol);
    for (const Symbol* next : moving) {
      if (next->kind() == Kind::table) {
        script.fail(name_of(*next), quote(name_of(*next)) +
                                        " depends on a variable, or on time through another name, "
                                        "but XPPAUT computes a table only once");
      }
      if (next->kind() != Kind::derived) continue;
      script.fail(name_of(*next), quote(name_of(*next)) +
                                      " depends on a variable or on time, but XPPAUT computes a "
                                      "derived parameter only once; remove the '!'");
    }
  }
}

bool is_computed_before(const Symbol& user, const Symbol& used) {
  if (user.kind() == used.kind()) return &user < &used;
  if (user.kind() == Kind::table) return used.kind() != Kind::derived;
  return user.kind() == Kind::derived ||
         (user.kind() == Kind::fixed && used.kind() == Kind::network);
}

void warn_of_stale_values(std::span<const Symbol> symbols, const Script& script) {
  const auto is_function = [](const Symbol& user) { return user.kind() == Kind::function; };
  // Going against the order of evaluation, each user is first met from the last value it needs.
  Seen seen;
  for (const Kind kind : {Kind::network, Kind::fixed, Kind::derived}) {
    for (std::size_t k = symbols.size(); k-- > 0;) {
      const Symbol* used = &symbols[k];
      if (used->kind() != kind) continue;
      for (const Symbol* user : new_users(*used, seen, is_function)) {
        if (!is_computed_before(*user, *used)) continue;
        script.warn(name_of(*user),
                    fmt::format("XPPAUT computes {} before {}, and so from an old value of that; "
                                "furca uses the present one",
                                quote(name_of(*user)), quote(name_of(*used))));
      }
    }
  }
}

}  // namespace

void check_order_of_evaluation(std::span<const Symbol> symbols, const Script& script) {
  refuse_moving_parameters(symbols, script);
  warn_of_stale_values(symbols, script);
}

}  // namespace furca::formats::xpp
