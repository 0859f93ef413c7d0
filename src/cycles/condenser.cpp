#include "cycles/condenser.hpp"

#include <cassert>
#include <utility>

#include "expr/elementary.hpp"
#include "linalg/fixed_size.hpp"
#include "linalg/pack_elimination.hpp"

namespace furca::cycles {

// A block's inverse integrates over the interval, so its entries are below 1 unless a mode grows.
// One that has grown this much needs an exchange of rows.
constexpr double largest_block_inverse = 1e3;

Condenser::Condenser(const model::Field& field, const Tableau& tableau, Vector parameter_sizes)
    : field_(&field),
      tableau_(&tableau),
      dimension_(field.dimension()),
      first_entry_(dimension_ * (1 + field.parameter_count())),
      band_(std::max(field.bandwidth() * tableau.stages, tableau.stages - 1)),
      parameter_sizes_(std::move(parameter_sizes)),
      evaluator_(field.linearisation(), tableau.stages),
      starts_(dimension_) {
  assert(!has_loads() || parameter_sizes_.size() == field.parameter_count());
}

void Condenser::set_parameters(const double* parameters) {
  for (Index k = 0; k < field_->parameter_count(); ++k) {
    std::fill_n(evaluator_.input(dimension_ + k), tableau_->stages, broadcast(parameters[k]));
  }
}

template <class Dimension, class Stages>
void Condenser::write_sides(Dimension n, Stages m, Dimension starts, Pack durations, Pack* sides) {
  const Index width = columns() - n + starts;
  const Index stages = m;
  // At each stage, the polynomial's slope must be the duration times the field.
  for (Index k = 0; k < n; ++k) {
    const Pack* const values = evaluator_.input(k);
    const Pack* const rates = evaluator_.output(k);
    const Pack start = starts_[k];
    for (Index j = 0; j < m; ++j) {
      Pack* const side = sides + (k * m + j) * width;
      Pack slope{};
      double row_sum = 0;
#pragma GCC unroll 8
      for (Index l = 0; l < stages; ++l) {
        slope += tableau_->slopes[j][l] * (values[l] - start);
        row_sum += tableau_->slopes[j][l];
      }
      for (Index i = 0; i < starts; ++i) side[i] = broadcast(i == k ? row_sum : 0);
      if (!has_loads()) continue;
      for (Index p = 0; p < parameter_sizes_.size(); ++p) {
        side[starts + p] = durations * parameter_sizes_[p] * evaluator_.output((p + 1) * n + k)[j];
      }
      side[width - 2] = durations * rates[j];
      side[width - 1] = durations * rates[j] - slope;
    }
  }
}

template <class Dimension, class Stages>
void Condenser::assemble_in_full(Dimension n, Stages m, Pack durations) {
  matrix_.resize(n * m * n * m);
  Pack* next = matrix_.data();
  for (Index k = 0; k < n; ++k) {
    for (Index j = 0; j < m; ++j) {
      for (Index column = 0; column < n; ++column) {
        const double weight = column == k ? 1 : 0;
#pragma GCC unroll 8
        for (Index l = 0; l < Stages::value; ++l)
          *next++ = broadcast(weight * tableau_->slopes[j][l]);
      }
    }
  }
  Index number = 0;
  for (const auto& [row, column] : field_->pattern()) {
    const Pack* const values = entry(number++);
    for (Index j = 0; j < m; ++j)
      matrix_[(row * m + j) * n * m + column * m + j] -= durations * values[j];
  }
}

linalg::PackSystem Condenser::assemble(Pack durations, Pack* sides) {
  const Index n = dimension_;
  const Index m = tableau_->stages;
  matrix_.resize(linalg::PackSystem::storage(n * m, band_));
  linalg::PackSystem system(n * m, band_, matrix_.data(), sides, columns());
  for (Index k = 0; k < n; ++k) {
    for (Index j = 0; j < m; ++j) {
      Pack* const block = &system(k * m + j, k * m);
      for (Index l = 0; l < m; ++l) block[l] = broadcast(tableau_->slopes[j][l]);
    }
  }
  Index number = 0;
  for (const auto& [row, column] : field_->pattern()) {
    const Pack* const values = entry(number++);
    for (Index j = 0; j < m; ++j) system(row * m + j, column * m + j) -= durations * values[j];
  }
  return system;
}

const linalg::BlockLu* Condenser::factor_blocks(Pack durations) {
  const Index m = tableau_->stages;
  linalg::BlockLu& system = blocks_ ? *blocks_ : blocks_.emplace(field_->sparsity(), m);
  system.clear();
  for (Index k = 0; k < dimension_; ++k) {
    Pack* const block = system.diagonal(k);
    for (Index j = 0; j < m; ++j) {
      for (Index l = 0; l < m; ++l) block[j * m + l] = broadcast(tableau_->slopes[j][l]);
    }
  }
  for (Index number = 0; number < std::ssize(field_->pattern()); ++number) {
    Pack* const block = system.entry(number);
    for (Index j = 0; j < m; ++j) block[j * (m + 1)] -= durations * entry(number)[j];
  }
  return system.factor(largest_block_inverse) ? &system : nullptr;
}

const linalg::BlockLu* Condenser::factor(Pack durations, Pack* loads) {
  evaluator_.run();
  write_sides(dimension_, tableau_->stages, Index{0}, durations, loads);
  return factor_blocks(durations);
}

template <class Dimension, class Stages>
void Condenser::condense(Dimension n, Stages m, Pack durations, Pack* responses) {
  write_sides(n, m, n, durations, responses);
  if constexpr (std::is_same_v<Dimension, Index>) {
    const linalg::BlockLu* const blocks = factor_blocks(durations);
    blocks != nullptr ? blocks->solve(responses, columns())
                      : assemble(durations, responses).solve();
  } else {
    assemble_in_full(n, m, durations);
    constexpr int size = Dimension::value * Stages::value;
    constexpr int starts = Dimension::value;
    if (!linalg::factor_in_registers<size>(matrix_.data())) {
      assemble(durations, responses).solve();
    } else if (!has_loads()) {
      linalg::solve_in_registers<size, starts>(matrix_.data(), responses);
    } else if (parameter_sizes_.size() == 1) {
      linalg::solve_in_registers<size, starts + 3>(matrix_.data(), responses);
    } else {
      linalg::solve_in_registers<size, starts + 4>(matrix_.data(), responses);
    }
  }

  const Index width = columns();
  for (Index k = 0; k < n; ++k) {
    Pack* const end = &end_responses_[k * width];
    const Pack* const values = evaluator_.input(k);
    for (Index column = 0; column < width; ++column) {
      Pack sum{};
      for (Index j = 0; j < m; ++j)
        sum += tableau_->end[j] * responses[(k * m + j) * width + column];
      end[column] = sum;
    }
    end[k] += 1;
    for (Index j = 0; j < m; ++j) end[k] -= tableau_->end[j];
    if (!has_loads()) continue;
    end[width - 1] += starts_[k];
    for (Index j = 0; j < m; ++j) end[width - 1] += tableau_->end[j] * (values[j] - starts_[k]);
  }
}

void Condenser::condense(Pack durations, Pack* responses) {
  evaluator_.run();
  end_responses_.resize(dimension_ * columns());
  const Index m = tableau_->stages;
  linalg::with_fixed_size(dimension_, [&](auto n) {
    // From four variables on, blocks are as fast.
    if constexpr (!std::is_same_v<decltype(n), Index> &&
                  !std::is_same_v<decltype(n), linalg::Fixed<4>>) {
      if (m == following_stages)
        return condense(n, linalg::Fixed<following_stages>{}, durations, responses);
      if (m == refining_stages)
        return condense(n, linalg::Fixed<refining_stages>{}, durations, responses);
    }
    condense(dimension_, m, durations, responses);
  });
}

std::pair<Pack, Pack> Condenser::divergence() const {
  Pack sum{};
  Pack size{};
  for (Index j = 0; j < tableau_->stages; ++j) {
    Pack sampled{};
    for (Index number = 0; number < std::ssize(field_->pattern()); ++number) {
      if (field_->mirror_images()[number] == number) sampled += entry(number)[j];
    }
    sum += tableau_->weights[j] * sampled;
    size += tableau_->weights[j] * magnitude(sampled);
  }
  return {sum, size};
}

Pack Condenser::growth_margin(Index stage, Pack rate) {
  // With moduli off its diagonal the Jacobian has a real eigenvalue to the right of all that it
  // had, which is below `rate` just if elimination finds only positive pivots (Berman and Plemmons,
  // Nonnegative Matrices in the Mathematical Sciences, chapter 6).
  const Index count = std::ssize(field_->pattern());
  if (!comparison_) {
    comparison_.emplace(field_->sparsity());
    moduli_.resize(count);
    for (const Pack& modulus : moduli_) comparison_entries_.push_back(&modulus);
  }
  for (Index k = 0; k < count; ++k)
    moduli_[k] = field_->mirror_images()[k] == k ? entry(k)[stage] : magnitude(entry(k)[stage]);
  comparison_->factor(rate, comparison_entries_.data());
  return comparison_->least_inverse_pivot();
}

std::pair<Pack, Pack> Condenser::rates(Pack slow) {
  // Row i gives J(i, i)^2 + sum |J(i, k) J(k, i)|, which bounds the diagonal of J^2 and does not
  // depend on the variables' units.
  const auto& pattern = field_->pattern();
  Pack fastest{};
  Pack undamped{};
  for (const Index j : {Index{0}, tableau_->stages - 1}) {
    Pack lively{};
    for (Index number = 0; number < std::ssize(pattern);) {
      Pack diagonal{};
      Pack coupling{};
      for (const Index row = pattern[number].row;
           number < std::ssize(pattern) && pattern[number].row == row; ++number) {
        const Index image = field_->mirror_images()[number];
        if (image == number) diagonal = entry(number)[j];
        if (image >= 0 && image != number)
          coupling += magnitude(entry(number)[j] * entry(image)[j]);
      }
      const Pack size = diagonal * diagonal + coupling;
      fastest = larger(fastest, size);
      lively = larger(lively, diagonal * magnitude(diagonal) + coupling > 0 ? size : Pack{});
    }
    if (any_lane(lively > slow * slow)) lively = growth_margin(j, slow) > 0 ? Pack{} : lively;
    undamped = larger(undamped, lively);
  }
  return {expr::elementary::sqrt(fastest), expr::elementary::sqrt(undamped)};
}

}  // namespace furca::cycles
