#include "linalg/block_lu.hpp"

#include "linalg/pseudorandom.hpp"
#include "support/catch.hpp"

namespace furca::linalg {
namespace {

TEST_CASE("the solutions of a sparse system of blocks satisfy it, in each lane", "[linalg]") {
  const Index n = GENERATE(1, 4, 13);
  const Index m = GENERATE(5, 7);
  const double density = GENERATE(0.15, 1.0);
  constexpr Index width = 5;
  CAPTURE(n, m, density);
  Pseudorandom random(test::random_seed());
  const auto draw = [&](Index rows, Index columns) {
    return Matrix(Matrix::NullaryExpr(rows, columns, [&] { return random.between(-1, 1); }));
  };
  Pattern pattern{n};
  for (Index k = 0; k < n * n; ++k) {
    if (k / n == k % n || random.next() < density) pattern.entries.push_back({k / n, k % n});
  }

  BlockLu system(pattern, m);
  system.clear();
  std::vector<Matrix> matrices;
  std::vector<Matrix> sides;
  std::vector<Pack> solutions(n * m * width);
  for (Index lane = 0; lane < lanes; ++lane) {
    Matrix& matrix = matrices.emplace_back(Matrix::Zero(n * m, n * m));
    for (const auto& [row, column] : pattern.entries)
      matrix.block(row * m, column * m, m, m) = draw(m, m);
    matrix.diagonal().array() += static_cast<double>(n * m);
    for (Index number = 0; number < std::ssize(pattern.entries); ++number) {
      const auto [row, column] = pattern.entries[number];
      for (Index k = 0; k < m * m; ++k)
        system.entry(number)[k][lane] = matrix(row * m + k / m, column * m + k % m);
    }
    const Matrix& side = sides.emplace_back(draw(n * m, width));
    for (Index k = 0; k < side.size(); ++k) solutions[k][lane] = side(k / width, k % width);
  }
  REQUIRE(system.factor(1));
  std::vector<Pack> by_last = solutions;
  system.solve(solutions.data(), width);
  std::vector<double> factors(lanes * system.storage());
  system.separate(factors.data());
  system.solve(&factors[(lanes - 1) * system.storage()], by_last.data(), width);
  for (Index lane = 0; lane < lanes; ++lane) {
    const Matrix solution = Matrix::NullaryExpr(
        n * m, width, [&](Index i, Index j) { return solutions[i * width + j][lane]; });
    CHECK((matrices[lane].lazyProduct(solution) - sides[lane]).norm() < 1e-13);
    const Matrix other = Matrix::NullaryExpr(
        n * m, width, [&](Index i, Index j) { return by_last[i * width + j][lane]; });
    CHECK((matrices.back().lazyProduct(other) - sides[lane]).norm() < 1e-13);
  }
}

TEST_CASE("a nearly singular block on the diagonal is refused", "[linalg]") {
  constexpr Index m = 5;
  BlockLu system({1, {{0, 0}}}, m);
  system.clear();
  for (Index j = 0; j < m; ++j) system.diagonal(0)[j * (m + 1)] = broadcast(1);
  system.diagonal(0)[0][lanes - 1] = 1e-9;
  CHECK_FALSE(system.factor(1e3));
}

}  // namespace
}  // namespace furca::linalg
