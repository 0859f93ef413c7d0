#include "linalg/causal_chain.hpp"

#include <cmath>

namespace furca::linalg {
namespace {

// A march that has grown by this much loses as many digits.
constexpr double largest_march = 1e4;

}  // namespace

void CausalChain::resize(Index intervals, Index dimension, Index scalars) {
  set_sizes(intervals, dimension, scalars);
  blocks_.resize(intervals);
  rows_.resize(intervals);
}

void CausalChain::close(double sign, const Vector& gap) {
  multiplier_ = -1 / sign;
  gap_ = gap;
}

void CausalChain::keep(Index unknown) {
  if (columns_[unknown] >= 0) return;
  columns_[unknown] = first_kept() + kept_count();
  kept_.push_back(unknown);
}

void CausalChain::keep_what_is_ahead() {
  kept_.clear();
  columns_.assign(intervals_ * block_size(), -1);
  for (Index i = 0; i < intervals_; ++i) {
    for (const Link& link : blocks_[i].links) {
      for (Index l = 0; l < width && link.interval >= i; ++l) {
        if (link.weights[l] != 0) keep(link.interval * block_size() + link.component * width + l);
      }
    }
  }
}

void CausalChain::add_link(Index interval, const Link& link, RowMajorMatrix& sides) const {
  const double factor = link.periods_ago == 0 ? 1 : std::pow(multiplier_, -link.periods_ago);
  for (Index l = 0; l < width; ++l) {
    const double weight = factor * link.weights[l];
    if (weight == 0) continue;
    const Index row = link.component * width + l;
    if (link.interval >= interval) {
      sides(link.row, columns_[link.interval * block_size() + row]) += weight;
    } else {
      const RowMajorMatrix& known = rows_[link.interval];
      sides.row(link.row).head(known.cols()) += weight * known.row(row);
    }
  }
}

void CausalChain::march_through(Index interval) {
  const Block& block = blocks_[interval];
  const Index size = block_size();
  const Index columns = first_kept() + kept_count();
  sides_.setZero(size, columns);
  sides_.leftCols(scalars_ + 1) = block.loads;
  for (Index k = 0; k < dimension_ && interval == 0; ++k) {
    sides_(k * width, scalars_) = gap_[k] + end_gap_[k] / multiplier_;
    sides_(k * width, scalars_ + 1 + k) = 1;
  }
  for (const Link& link : block.links) add_link(interval, link, sides_);
  RowMajorMatrix& rows = rows_[interval];
  rows.resize(size, columns);
  multiply_large(size, block.inverse.data(), size, sides_.data(), columns, rows.data());

  for (Index row = 0; row < size; ++row) {
    if (rows.row(row).tail(columns - first_kept()).lpNorm<Eigen::Infinity>() > largest_march)
      keep(interval * size + row);
  }
  equations_.resize(kept_.size());
  rows.conservativeResizeLike(RowMajorMatrix::Zero(size, first_kept() + kept_count()));
  for (Index row = 0; row < size; ++row) {
    const Index column = columns_[interval * size + row];
    if (column < 0) continue;
    equations_[column - first_kept()] = rows.row(row);
    rows.row(row).setZero()[column] = 1;
  }
}

void CausalChain::write_system() {
  system_.setZero(scalars_ + kept_count(), first_kept() + kept_count());
  system_.topLeftCorner(scalars_, scalars_) = borders_.leftCols(scalars_);
  for (Index point = 0; point <= intervals_; ++point) {
    const bool is_end = point == intervals_;
    const RowMajorMatrix& rows = rows_[is_end ? point - 1 : point];
    for (Index k = 0; k < dimension_; ++k) {
      const auto weights = borders_.col(scalars_ + point * dimension_ + k);
      system_.topLeftCorner(scalars_, rows.cols()) +=
          weights.lazyProduct(rows.row(k * width + (is_end ? width - 1 : 0)));
      if (is_end) system_.col(scalars_).head(scalars_) += end_gap_[k] * weights;
    }
  }
  for (Index k = 0; k < kept_count(); ++k) {
    system_.row(scalars_ + k).head(equations_[k].size()) = -equations_[k];
    system_(scalars_ + k, first_kept() + k) += 1;
  }
}

bool CausalChain::factor() {
  keep_what_is_ahead();
  for (Index i = 0; i < intervals_; ++i) march_through(i);
  write_system();
  Matrix square_part(system_.rows(), system_.rows());
  square_part << system_.leftCols(scalars_), system_.rightCols(kept_count());
  return solver_.factor(square_part);
}

void CausalChain::solve(double share, const Vector& right_side, Vector& solution) {
  Vector all = Vector::Zero(system_.cols());
  all[scalars_] = share;
  const Index given = right_side.size() - scalars_;
  all.segment(scalars_ + 1, given) = right_side.head(given);
  Vector unknowns = -system_.middleCols(scalars_, 1 + dimension_)
                         .lazyProduct(all.segment(scalars_, 1 + dimension_));
  unknowns.head(scalars_) += right_side.tail(scalars_);
  solver_.solve(unknowns);
  solution.head(scalars_) = all.head(scalars_) = unknowns.head(scalars_);
  all.tail(kept_count()) = unknowns.tail(kept_count());
  values_.resize(block_size(), intervals_);
  for (Index i = 0; i < intervals_; ++i)
    values_.col(i) = rows_[i].lazyProduct(all.head(rows_[i].cols()));
}

}  // namespace furca::linalg
