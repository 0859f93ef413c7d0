
#include <numbers>
#include "linalg/chain.hpp"
#include "linalg/product.hpp"
#include "linalg/pseudorandom.hpp"
#include "support/catch.hpp"

namespace furca::linalg {
namespace {

Matrix random_matrix(Index rows, Index columns, Pseudorandom& scatter) {
  Matrix matrix(rows, columns);
  for (Index k = 0; k < matrix.size(); ++k) matrix.data()[k] = scatter.between(-1, 1);
  return matrix;
}

TEST_CASE("small matrices have the eigenvalues that they were made from, within their noise") {
  const Index n = GENERATE(3, 4, 5, 9, 20);
  Pseudorandom scatter(n);
  for (int trial = 0; trial < 500; ++trial) {
    Matrix blocks = Matrix::Zero(n, n);
    for (Index i = 0; i < n; ++i)
      blocks(i, i) = scatter.between(-1, 1) * std::pow(10.0, scatter.between(-4, 4));
    if (trial % 3 != 0) blocks(1, 1) = blocks(0, 0);
    if (trial % 3 == 1) blocks(1, 0) = -(blocks(0, 1) = std::pow(10.0, scatter.between(-6, 2)));
    Matrix turn = random_matrix(n, n, scatter);
    orthonormalise(turn);
    Spectrum found;
    compute_eigenvalues(turn * blocks * turn.transpose(), found);
    REQUIRE(std::ssize(found.exponents) == n);
    for (Index i = 0; i < n; ++i) {
      const Complex exact(blocks(i, i), i < 2 ? blocks(i, 1 - i) : 0);
      CHECK(std::any_of(found.exponents.begin(), found.exponents.end(),
                        [&](Complex value) { return std::abs(value - exact) <= found.noise; }));
    }
  }
}

TEST_CASE("a cyclic shift, on which the usual shifts stall, has the roots of unity") {
  const Index n = GENERATE(4, 5, 8, 31);
  Matrix shift = Matrix::Zero(n, n);
  for (Index i = 0; i < n; ++i) shift((i + 1) % n, i) = 1;
  Spectrum found;
  compute_eigenvalues(shift, found);
  REQUIRE(found.size() == n);
  for (Index k = 0; k < n; ++k) {
    const Complex root =
        std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(n));
    CHECK(std::ranges::any_of(
        found.exponents, [&](Complex value) { return std::abs(value - root) <= found.noise; }));
  }
}

TEST_CASE("a chain's solution satisfies its equations, however unstable its maps") {
  const Index n = GENERATE(2, 3, 4, 7, 11);
  const double growth = GENERATE(0.5, 30.0);
  constexpr Index intervals = 60;
  Pseudorandom scatter(n);
  Chain chain;
  chain.resize(intervals, n, 2);
  for (Index i = 0; i < intervals; ++i) {
    chain.map(i) = random_matrix(n, n + 3, scatter) / static_cast<double>(n);
    chain.map(i)(0, 0) = growth;
  }
  chain.boundary() = random_matrix(n, 2 * n + 3, scatter);
  chain.borders() = random_matrix(2, chain.unknowns(), scatter);
  REQUIRE(chain.factor());
  if (GENERATE(false, true)) {
    for (Index i = 0; i < intervals; ++i) chain.map(i).rightCols(1) = random_matrix(n, 1, scatter);
    chain.boundary().rightCols(1) = random_matrix(n, 1, scatter);
    chain.renew_residuals();
  }
  Vector x(chain.unknowns());
  chain.solve(1, Vector::Unit(2, 1), x);

  double worst =
      std::abs(chain.borders().row(0).dot(x)) + std::abs(chain.borders().row(1).dot(x) - 1);
  Vector inputs(n + 3);
  Vector ends(2 * n + 3);
  ends << x.segment(2, n), x.tail(n), x.head(2), -1;
  for (Index k = 0; k < n; ++k) {
    worst = std::max(worst, std::abs(chain.boundary().row(k).dot(ends)));
    for (Index i = 0; i < intervals; ++i) {
      inputs << x.segment(2 + i * n, n), x.head(2), 1;
      worst = std::max(worst, std::abs(chain.map(i).row(k).dot(inputs) - x[2 + (i + 1) * n + k]));
    }
  }
  CHECK(worst < 1e-10 * x.norm());
}

TEST_CASE("a product's eigenvalues are right across a thousand orders of magnitude") {
  // Triangular factors, hidden by a change of basis between each and the next.
  constexpr Index count = 200;
  const std::vector<double> logs{3, 1e-3, -1e-3, -2, -9};
  Pseudorandom scatter(GENERATE(1, 2, 3));
  std::vector<Matrix> bases;
  for (Index k = 0; k < count; ++k)
    orthonormalise(bases.emplace_back(random_matrix(5, 5, scatter)));
  MatrixProduct product;
  product.resize(count, 5);
  for (Index k = 0; k < count; ++k) {
    Matrix triangle = random_matrix(5, 5, scatter).triangularView<Eigen::StrictlyUpper>();
    for (Index i = 0; i < 5; ++i) triangle(i, i) = std::exp(logs[i]);
    const Matrix half = triangle.lazyProduct(bases[k].transpose());
    product.factor(k) = bases[(k + 1) % count].lazyProduct(half);
  }
  Spectrum spectrum;
  CHECK(!product.try_plain_product(spectrum));
  product.log_eigenvalues(spectrum);
  REQUIRE(spectrum.exponents.size() == logs.size());
  for (std::size_t i = 0; i < logs.size(); ++i)
    CHECK(spectrum.exponents[i].real() == Approx(count * logs[i]).margin(1e-8).epsilon(0));
}

TEST_CASE("a factor that loses a direction leaves the product's other eigenvalue right") {
  Pseudorandom scatter(test::random_seed());
  for (int trial = 0; trial < 200; ++trial) {
    MatrixProduct product;
    product.resize(2, 2);
    product.factor(0) << 0, 0, scatter.off_zero(), scatter.off_zero();
    product.factor(1) << scatter.off_zero(), 4, scatter.off_zero(), scatter.off_zero();
    const double trace = product.factor(1).lazyProduct(product.factor(0)).trace();
    Spectrum spectrum;
    product.log_eigenvalues(spectrum);
    REQUIRE(spectrum.size() == 2);
    CHECK(spectrum.exponents[0].real() == Approx(std::log(std::abs(trace))).margin(1e-10));
  }
}

}  // namespace
}  // namespace furca::linalg
