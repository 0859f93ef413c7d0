#include <array>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "expr/builder.hpp"
#include "expr/derivative.hpp"
#include "expr/rewrite.hpp"

/// Any text gives an expression that can be differentiated and evaluated, or a mistake within it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace expr = furca::expr;
  constexpr std::array<std::string_view, 3> symbols{"x", "y", "a"};
  expr::Graph graph;
  try {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    const expr::NodeId root = expr::Builder(graph, symbols).build(expr::parse(text));
    expr::evaluate(graph, expr::derivative(graph, root, 0), std::array{0.5, -2.0, 0.0});
  } catch (const expr::Mistake& mistake) {
    if (mistake.offset() > size) std::abort();
  }
  return 0;
}
