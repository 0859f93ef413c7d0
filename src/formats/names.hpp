#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "expr/formula.hpp"
#include "formats/draft.hpp"

namespace furca::formats {

enum class Role : std::uint8_t { variable, parameter, function, observable };

struct Declaration {
  std::string_view name;
  Role role = Role::variable;
  std::size_t index = 0;  ///< within its section
  const Entry* entry = nullptr;
  std::vector<std::string_view> arguments;
  expr::Formula formula;
};

/// All that a draft declares, parsed, with each name checked to be well formed and used once.
/// It refers to the draft.
class Names {
 public:
  Names(const Draft& draft, const Locator& locator);

  /// Null for an unknown name.
  [[nodiscard]] const Declaration* find(std::string_view name) const;

  /// The index within its section of `name`, which must have `role`.
  [[nodiscard]] std::size_t index_of(const Written& name, Role role) const;

  [[nodiscard]] std::span<const Declaration> all() const { return declarations_; }

  /// The functions and observables, each after those it uses. Refuses a circular definition.
  [[nodiscard]] std::vector<const Declaration*> in_order_of_use() const;

  /// The variable or the parameter with `name`.
  [[nodiscard]] const Declaration& symbol(const Written& name) const;

  /// `t`, with as many underscores after it as keep it apart from the declared names.
  [[nodiscard]] std::string name_of_time() const;

  /// Where a declaration first uses time.
  [[nodiscard]] std::optional<std::string> use_of_time() const;

  /// Fails at `x(t - tau)` and `x(t)`, which are neither calls nor products.
  void refuse_delays(const Written& written, const expr::Formula& formula) const;

 private:
  void declare(const Entry& entry, Role role, std::size_t index);
  /// Fails unless `name` has one of the roles from `first` to `last`, which `noun` names.
  [[nodiscard]] const Declaration& require(const Written& name, Role first, Role last,
                                           std::string_view noun) const;

  const Locator& locator_;
  std::vector<Declaration> declarations_;  // in the order of Role
  std::unordered_map<std::string_view, std::size_t> places_;
};

}  // namespace furca::formats
