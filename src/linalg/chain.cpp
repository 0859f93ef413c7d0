#include "linalg/chain.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>

#include "linalg/fixed_size.hpp"

namespace furca::linalg {

// A link's entries may reach this size, which multiplies the rounding errors.
constexpr double largest_link = 100;

/// Rows over [u[i] | u[i + 1] | u[0] | q | right-hand side], padded to whole packs.
template <class Size>
class Rows {
 public:
  Rows(Size n, Pack* first) : n_(n), first_(first) {}

  static Index packs(Index n) { return (3 * n + Chain::most_scalars + lanes) / lanes; }
  [[nodiscard]] Index right_side() const { return 3 * n_ + Chain::most_scalars; }

  Pack* packed(Index row) const { return first_ + row * packs(n_); }
  double* operator[](Index row) const { return reinterpret_cast<double*>(packed(row)); }
  Rows from(Index row) const { return {n_, packed(row)}; }
  void clear(Index row) const { std::fill_n(packed(row), packs(n_), Pack{}); }

  /// Subtracts a multiple of `source` from a row, whose entries before `column` no longer matter.
  void subtract(Index row, double factor, const Pack* source, Index column) const {
    Pack* const target = packed(row);
    for (Index k = column / lanes; k < packs(n_); ++k) target[k] -= factor * source[k];
  }

 private:
  Size n_;
  Pack* first_;
};

namespace {

/// Makes the first n of 2n rows triangular in u[i], and frees the others of it, by Householder
/// reflections. Elimination with row pivoting can be unstable here: see Wright, Stable parallel
/// algorithms for two-point boundary value problems, SIAM J. Sci. Stat. Comput. 13 (1992).
///
/// Each reflection leaves 2n + 1 numbers in `mirrors`: its normal, and two over its squared length.
template <class Size>
void reflect(Size n, Rows<Size> rows, Pack* sum, double* mirrors) {
  for (Index column = 0; column < n; ++column) {
    double norm = 0;
    for (Index row = column; row < 2 * n; ++row) norm += square(rows[row][column]);
    const double head = rows[column][column];
    norm = std::copysign(std::sqrt(norm), head);
    const double inverse = 1 / (norm * (norm + head));
    double* const mirror = mirrors + column * (2 * n + 1);
    mirror[column] = head + norm;
    for (Index row = column + 1; row < 2 * n; ++row) mirror[row] = rows[row][column];
    mirror[2 * n] = inverse;
    for (Index k = column / lanes; k < rows.packs(n); ++k) {
      Pack total = (head + norm) * rows.packed(column)[k];
      for (Index row = column + 1; row < 2 * n; ++row) {
        total += rows[row][column] * rows.packed(row)[k];
      }
      sum[k] = total * inverse;
    }
    rows.subtract(column, head + norm, sum, column);
    for (Index row = column + 1; row < 2 * n; ++row) {
      rows.subtract(row, rows[row][column], sum, column);
    }
  }
}

/// Applies those reflections to 2n right-hand sides.
template <class Size>
void reflect_again(Size n, const double* mirrors, double* sides) {
  for (Index column = 0; column < n; ++column) {
    const double* const mirror = mirrors + column * (2 * n + 1);
    double sum = 0;
    for (Index row = column; row < 2 * n; ++row) sum += mirror[row] * sides[row];
    sum *= mirror[2 * n];
    for (Index row = column; row < 2 * n; ++row) sides[row] -= sum * mirror[row];
  }
}

/// Moves on to the next mesh point: what was u[i + 1] becomes u[i].
template <class Size>
void advance(Size n, double* row) {
  for (Index j = 0; j < n; ++j) {
    row[j] = row[n + j];
    row[n + j] = 0;
  }
}

/// Follows the affine map `link` by `map`. `product` is scratch space.
template <class Size, class Scalars>
void extend(Size n, Scalars scalars, const double* map, double* link, double* product) {
  const Index width = n + scalars + 1;
  multiply(n, map, width, link, width, product);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) link[i * width + j] = product[i * width + j];
    for (Index j = n; j < width; ++j)
      link[i * width + j] = product[i * width + j] + map[i * width + j];
  }
}

template <class Size>
double largest_entry(Size n, Index width, const double* link) {
  double largest = 0;
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) largest = std::max(largest, std::abs(link[i * width + j]));
  }
  return largest;
}

}  // namespace

void Chain::resize(Index intervals, Index dimension, Index scalars) {
  assert(intervals > 0 && scalars <= most_scalars);
  set_sizes(intervals, dimension, scalars);
  maps_.resize(intervals * map_size());
  boundary_.resize(dimension, 2 * dimension + scalars + 1);
  links_.resize((intervals + 1) * map_size());
  link_borders_.resize(scalars, unknowns() + 1);
  ends_.resize(2 * dimension + scalars, 2 * dimension + scalars);
  ends_residual_.resize(ends_.rows());
}

void Chain::close(double sign, const Vector& gap) {
  boundary_.setZero();
  boundary_.leftCols(dimension_).diagonal().setOnes();
  boundary_.middleCols(dimension_, dimension_).diagonal().setConstant(sign);
  boundary_.rightCols(1) = gap;
}

template <class Size, class Scalars>
void Chain::link_maps(Size n, Scalars scalars) {
  const Index width = n + scalars + 1;
  const Index size = n * width;
  double* const product = &links_[intervals_ * size];
  link_borders_.leftCols(scalars) = borders_.leftCols(scalars);
  link_borders_.rightCols(1).setZero();
  joints_.clear();
  double* link = links_.data();
  double largest = infinity;
  for (Index point = 0; point <= intervals_; ++point) {
    const double* const map = maps_.data() + point * size;
    if (!(largest <= largest_link) || point == intervals_) {
      link_borders_.middleCols(scalars + std::ssize(joints_) * n, n) =
          borders_.middleCols(scalars + point * n, n);
      link = &links_[joints_.size() * size];
      joints_.push_back(point);
      if (point == intervals_) break;
      std::copy_n(map, size, link);
    } else {
      // This point's share in the borders passes to the link's start.
      for (Index k = 0; k < scalars; ++k) {
        double* const border = &link_borders_(k, 0);
        double* const at_joint = border + scalars + links() * n;
        for (Index i = 0; i < n; ++i) {
          const double weight = borders_(k, scalars + point * n + i);
          const double* const row = link + i * width;
          for (Index j = 0; j < n; ++j) at_joint[j] += weight * row[j];
          for (Index j = 0; j < scalars; ++j) border[j] += weight * row[n + j];
          border[unknowns()] += weight * row[width - 1];
        }
      }
      extend(n, scalars, map, link, product);
    }
    largest = largest_entry(n, width, link);
  }
}

template <class Size>
void Chain::merge_links(Size n) {
  rows_.resize((links() * n + scalars_ + 1) * Rows<Size>::packs(n));
  mirrors_.resize(links() * n * (2 * n + 1));
  border_multiples_.resize(links() * n * scalars_);
  const Rows<Size> all(n, rows_.data());
  const Rows<Size> borders = all.from(links() * n);
  Pack* const sum = borders.packed(scalars_);
  const Index right = all.right_side();

  // A u[i] - u[i + 1] + B q = -r, with u[i] in the columns from `from` and u[i + 1] from `to`.
  const auto write_map = [&](Index interval, Index from, Index to) {
    const double* source = &links_[interval * map_size()];
    for (Index i = 0; i < n; ++i) {
      all.clear(interval * n + i);
      double* const row = all[interval * n + i];
      for (Index j = 0; j < n; ++j) row[from + j] = *source++;
      for (Index j = 0; j < scalars_; ++j) row[3 * n + j] = *source++;
      row[to + i] = -1;
      row[right] = -*source++;
    }
  };
  const auto add_border = [&](Index k, Index point, Index to) {
    for (Index j = 0; j < n; ++j) borders[k][to + j] += link_borders_(k, scalars_ + point * n + j);
  };

  pivot_sign_ = 1;
  write_map(0, 2 * n, 0);
  for (Index k = 0; k < scalars_; ++k) {
    borders.clear(k);
    for (Index j = 0; j < scalars_; ++j) borders[k][3 * n + j] = link_borders_(k, j);
    borders[k][right] = -link_borders_(k, unknowns());
    add_border(k, 0, 2 * n);
    add_border(k, 1, 0);
  }
  for (Index point = 1; point < links(); ++point) {
    const Rows<Size> rows = all.from((point - 1) * n);
    write_map(point, 0, n);
    reflect(n, rows, sum, &mirrors_[point * n * (2 * n + 1)]);
    for (Index j = 0; j < n; ++j) {
      const double inverse = 1 / rows[j][j];
      pivot_sign_ *= std::copysign(1.0, inverse);
      for (Index k = 0; k < scalars_; ++k) {
        const double multiple = borders[k][j] * inverse;
        border_multiples_[(point * n + j) * scalars_ + k] = multiple;
        borders.subtract(k, multiple, rows.packed(j), j);
      }
      rows[j][j] = inverse;  // as back substitution needs it
    }
    for (Index i = n; i < 2 * n; ++i) advance(n, rows[i]);
    for (Index k = 0; k < scalars_; ++k) {
      advance(n, borders[k]);
      add_border(k, point + 1, 0);
    }
  }

  const auto copy_to_ends = [&](const double* row, Index i) {
    for (Index j = 0; j < n; ++j) {
      ends_(i, j) = row[2 * n + j];
      ends_(i, n + j) = row[j];
    }
    for (Index j = 0; j < scalars_; ++j) ends_(i, 2 * n + j) = row[3 * n + j];
    ends_residual_[i] = row[right];
  };
  for (Index i = 0; i < n; ++i) copy_to_ends(all[(links() - 1) * n + i], i);
  for (Index k = 0; k < scalars_; ++k) copy_to_ends(borders[k], 2 * n + k);
}

bool Chain::factor() {
  with_fixed_size(dimension_, [this](auto n) {
    scalars_ == 2 ? link_maps(n, Fixed<2>{}) : link_maps(n, scalars_);
    merge_links(n);
  });
  ends_.middleRows(dimension_, dimension_) = boundary_.leftCols(ends_.cols());
  ends_residual_.segment(dimension_, dimension_) = boundary_.rightCols(1);
  return ends_solver_.factor(ends_);
}

template <class Size>
void Chain::reduce_residuals(Size n) {
  const Index width = map_columns();
  const Rows<Size> all(n, rows_.data());
  sides_.resize((links() + 1) * n);
  double* const next = &sides_[links() * n];
  std::array<double, most_scalars> borders{};
  for (Index joint = 0; joint < links(); ++joint) {
    double* const side = &sides_[joint * n];
    for (Index i = 0; i < n; ++i) side[i] = -maps_[(joints_[joint] * n + i + 1) * width - 1];
    for (Index point = joints_[joint] + 1; point < joints_[joint + 1]; ++point) {
      for (Index i = 0; i < n; ++i) {
        const double* const row = &maps_[(point * n + i) * width];
        double value = -row[width - 1];
        for (Index j = 0; j < n; ++j) value += row[j] * side[j];
        next[i] = value;
        for (Index k = 0; k < scalars_; ++k)
          borders[k] += borders_(k, scalars_ + point * n + i) * side[i];
      }
      for (Index i = 0; i < n; ++i) side[i] = next[i];
    }
  }
  for (Index joint = 1; joint < links(); ++joint) {
    double* const sides = &sides_[(joint - 1) * n];
    reflect_again(n, &mirrors_[joint * n * (2 * n + 1)], sides);
    for (Index j = 0; j < n; ++j) {
      all[(joint - 1) * n + j][all.right_side()] = sides[j];
      for (Index k = 0; k < scalars_; ++k)
        borders[k] -= border_multiples_[(joint * n + j) * scalars_ + k] * sides[j];
    }
  }
  for (Index i = 0; i < n; ++i) ends_residual_[i] = sides_[(links() - 1) * n + i];
  for (Index k = 0; k < scalars_; ++k) ends_residual_[2 * n + k] = borders[k];
}

void Chain::renew_residuals() {
  with_fixed_size(dimension_, [this](auto n) { reduce_residuals(n); });
  ends_residual_.segment(dimension_, dimension_) = boundary_.rightCols(1);
}

template <class Size>
void Chain::substitute_back(Size n, double share, Vector& solution) const {
  const Index stride = Rows<Size>::packs(n) * lanes;
  const double* const q = solution.data();
  double* const first = solution.data() + scalars_;
  for (Index joint = links() - 1; joint > 0; --joint) {
    double* const u = first + joints_[joint] * n;
    const double* const next = first + joints_[joint + 1] * n;
    for (Index i = n; i-- > 0;) {
      const double* row =
          reinterpret_cast<const double*>(rows_.data()) + ((joint - 1) * n + i) * stride;
      double value = share * row[3 * n + most_scalars];
      for (Index j = 0; j < scalars_; ++j) value -= row[3 * n + j] * q[j];
      for (Index j = 0; j < n; ++j) value -= row[2 * n + j] * first[j] + row[n + j] * next[j];
      for (Index j = i + 1; j < n; ++j) value -= row[j] * u[j];
      u[i] = value * row[i];
    }
  }
  const Index width = map_columns();
  for (Index joint = 0; joint < links(); ++joint) {
    for (Index point = joints_[joint]; point + 1 < joints_[joint + 1]; ++point) {
      for (Index i = 0; i < n; ++i) {
        const double* const row = &maps_[(point * n + i) * width];
        double value = share * row[width - 1];
        for (Index j = 0; j < scalars_; ++j) value += row[n + j] * q[j];
        for (Index j = 0; j < n; ++j) value += row[j] * first[point * n + j];
        first[(point + 1) * n + i] = value;
      }
    }
  }
}

void Chain::solve(double share, const Vector& right_side, Vector& solution) {
  ends_solution_ = share * ends_residual_;
  ends_solution_.tail(right_side.size()) += right_side;
  ends_solver_.solve(ends_solution_);
  solution.head(scalars_) = ends_solution_.tail(scalars_);
  solution.segment(scalars_, dimension_) = ends_solution_.head(dimension_);
  solution.segment(unknowns() - dimension_, dimension_) =
      ends_solution_.segment(dimension_, dimension_);
  with_fixed_size(dimension_, [&](auto n) { substitute_back(n, share, solution); });
}

}  // namespace furca::linalg
