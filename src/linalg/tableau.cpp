#include "linalg/tableau.hpp"

namespace furca::linalg {
namespace {

using Row = Tableau::Row;

constexpr long double legendre(Index degree, long double x) {
  long double lower = 0;
  long double value = 1;
  for (Index k = 1; k <= degree; ++k) {
    const long double next = ((2 * k - 1) * x * value - (k - 1) * lower) / k;
    lower = value;
    value = next;
  }
  return value;
}

/// The zeros of P(m) - share P(m - 1), mapped to [0, 1].
constexpr Row zeros(Index m, long double share) {
  const auto value = [&](long double t) {
    return legendre(m, 2 * t - 1) - share * legendre(m - 1, 2 * t - 1);
  };
  Row found{};
  Index count = 0;
  // Cells are narrower than the gaps between zeros, and offset so that none ends at 0, 1/2 or 1.
  constexpr int cells = 101;
  constexpr long double below = 0.3L;
  constexpr long double above = 0.7L;
  constexpr int halvings = 60;  // down to the rounding of a long double
  for (int cell = 0; cell <= cells && count < m; ++cell) {
    long double low = (cell - below) / cells;
    long double high = (cell + above) / cells;
    if ((value(low) < 0) == (value(high) < 0)) continue;
    for (int halving = 0; halving < halvings; ++halving) {
      const long double middle = (low + high) / 2;
      ((value(middle) < 0) == (value(low) < 0) ? low : high) = middle;
    }
    found.at(count++) = static_cast<double>(low);
  }
  return found;
}

/// The value and the derivative at `t` of the polynomial that is 1 at one node, and 0 at the
/// other nodes and at 0.
constexpr std::pair<double, double> basis(const Tableau& tableau, Index node, double t) {
  double value = t * tableau.leading.at(node);
  double slope = tableau.leading.at(node);
  for (Index other = 0; other < tableau.stages; ++other) {
    if (other == node) continue;
    slope = slope * (t - tableau.nodes.at(other)) + value;
    value *= t - tableau.nodes.at(other);
  }
  return {value, slope};
}

constexpr Tableau build(Index m, bool is_radau) {
  Tableau tableau{m, zeros(m, is_radau ? 1 : 0)};
  double central_binomial = 1;
  for (Index j = 0; j < m; ++j) {
    const double node = tableau.nodes.at(j);
    double product = node;
    for (Index other = 0; other < m; ++other)
      product *= other == j ? 1 : node - tableau.nodes.at(other);
    tableau.leading.at(j) = 1 / product;
    const auto lower = static_cast<double>(m * legendre(m - 1, 2.0L * node - 1));
    tableau.weights.at(j) = (is_radau ? node : 4 * node * (1 - node)) / (lower * lower);
    central_binomial *= static_cast<double>(m + j + 1) / static_cast<double>(j + 1);
  }
  for (Index j = 0; j < m; ++j) {
    tableau.end.at(j) = basis(tableau, j, 1).first;
    for (Index i = 0; i < m; ++i)
      tableau.slopes.at(i).at(j) = basis(tableau, j, tableau.nodes.at(i)).second;
  }
  tableau.error_constant = 0.5 / (static_cast<double>(2 * m + 1) * central_binomial);
  tableau.order = 2 * m - (is_radau ? 1 : 0);
  return tableau;
}

constexpr std::array<Tableau, Tableau::most_stages + 1> build_all(bool is_radau) {
  std::array<Tableau, Tableau::most_stages + 1> all{};
  for (Index m = 1; m <= Tableau::most_stages; ++m) all.at(m) = build(m, is_radau);
  return all;
}

constexpr auto all_gauss = build_all(false);
constexpr auto all_radau = build_all(true);

}  // namespace

Row Tableau::slopes_at(double t) const {
  Row row{};
  for (Index j = 0; j < stages; ++j) row[j] = basis(*this, j, t).second;
  return row;
}

const Tableau& Tableau::gauss(Index stages) {
  return all_gauss.at(stages);
}

const Tableau& Tableau::radau(Index stages) {
  return all_radau.at(stages);
}

}  // namespace furca::linalg
