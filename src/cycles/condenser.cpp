#include "cycles/condenser.hpp"

#include <utility>

#include "expr/elementary.hpp"
#include "linalg/fixed_size.hpp"
#include "linalg/pack_solver.hpp"

namespace furca::cycles {

using expr::Pack;

Condenser::Condenser(const model::Field& field, const Tableau& tableau, Vector parameter_sizes)
    : field_(&field),
      tableau_(&tableau),
      dimension_(field.dimension()),
      first_entry_(dimension_ * (1 + field.parameter_count())),
      band_(std::max(field.bandwidth() * tableau.stages, tableau.stages - 1)),
      parameter_sizes_(std::move(parameter_sizes)),
      evaluator_(field.linearisation(), tableau.stages),
      starts_(dimension_),
      slopes_(rows()),
      matrix_(linalg::PackSystem<Index>::storage(rows(), rows() <= 32 ? rows() : band_)),
      end_responses_(dimension_ * columns()) {}

void Condenser::set_parameters(const double* parameters) {
  for (Index k = 0; k < parameter_sizes_.size(); ++k) {
    std::fill_n(evaluator_.input(dimension_ + k), tableau_->stages, expr::broadcast(parameters[k]));
  }
}

template <class Size>
void Condenser::solve(Size size, Pack durations, Pack* responses) {
  const Index m = tableau_->stages;
  const Index width = columns();
  const Index band = std::is_same_v<Size, Index> ? band_ : Index{size};
  linalg::PackSystem<Size> system(size, band, matrix_.data(), responses, width);

  // At each stage, the polynomial's slope must be the duration times the field.
  for (Index k = 0; k < dimension_; ++k) {
    const Pack* const values = evaluator_.input(k);
    for (Index j = 0; j < m; ++j) {
      Pack* const side = system.side(k * m + j);
      Pack slope{};
      double pull = 0;
      for (Index l = 0; l < m; ++l) {
        const double coefficient = tableau_->slopes[j][l];
        system(k * m + j, k * m + l) = expr::broadcast(coefficient);
        slope += coefficient * (values[l] - starts_[k]);
        pull += coefficient;
      }
      for (Index i = 0; i < dimension_; ++i) side[i] = expr::broadcast(i == k ? pull : 0);
      for (Index p = 0; p < parameter_sizes_.size(); ++p) {
        side[dimension_ + p] =
            durations * parameter_sizes_[p] * evaluator_.output((p + 1) * dimension_ + k)[j];
      }
      side[width - 2] = durations * evaluator_.output(k)[j];
      side[width - 1] = side[width - 2] - slope;
      slopes_[k * m + j] = slope;
    }
  }
  Index number = 0;
  for (const auto& [row, column] : field_->pattern()) {
    const Pack* const values = entry(number++);
    for (Index j = 0; j < m; ++j) system(row * m + j, column * m + j) -= durations * values[j];
  }
  system.solve();
}

void Condenser::condense(Pack durations, Pack* responses) {
  evaluator_.run();
  switch (rows()) {
    case 8: solve(linalg::Fixed<8>{}, durations, responses); break;
    case 12: solve(linalg::Fixed<12>{}, durations, responses); break;
    case 16: solve(linalg::Fixed<16>{}, durations, responses); break;
    default: solve(rows(), durations, responses);
  }

  const Index m = tableau_->stages;
  const Index width = columns();
  for (Index k = 0; k < dimension_; ++k) {
    Pack* const end = &end_responses_[k * width];
    std::fill_n(end, width, Pack{});
    end[k] += 1;
    end[width - 1] = starts_[k];
    for (Index j = 0; j < m; ++j) {
      const double weight = tableau_->end[j];
      const Pack* const response = responses + (k * m + j) * width;
      for (Index column = 0; column < width; ++column) end[column] += weight * response[column];
      end[k] -= weight;
      end[width - 1] += weight * (evaluator_.input(k)[j] - starts_[k]);
    }
  }
}

std::pair<Pack, Pack> Condenser::divergence() const {
  Pack sum{};
  Pack size{};
  for (Index j = 0; j < tableau_->stages; ++j) {
    Pack trace{};
    for (Index number = 0; number < std::ssize(field_->pattern()); ++number) {
      if (field_->mirror_images()[number] == number) trace += entry(number)[j];
    }
    sum += tableau_->weights[j] * trace;
    size += tableau_->weights[j] * expr::magnitude(trace);
  }
  return {sum, size};
}

std::pair<Pack, Pack> Condenser::rates() const {
  const auto& pattern = field_->pattern();
  Pack fastest{};
  Pack liveliest{};
  for (const Index j : {Index{0}, tableau_->stages - 1}) {
    for (Index number = 0; number < std::ssize(pattern);) {
      Pack diagonal{};
      Pack coupling{};
      for (const Index row = pattern[number].row;
           number < std::ssize(pattern) && pattern[number].row == row; ++number) {
        const Index image = field_->mirror_images()[number];
        if (image == number) diagonal = entry(number)[j];
        if (image >= 0 && image != number)
          coupling += expr::magnitude(entry(number)[j] * entry(image)[j]);
      }
      const Pack size = diagonal * diagonal + coupling;
      fastest = expr::larger(fastest, size);
      liveliest = expr::larger(liveliest,
                               diagonal * expr::magnitude(diagonal) + coupling > 0 ? size : Pack{});
    }
  }
  return {expr::elementary::sqrt(fastest), expr::elementary::sqrt(liveliest)};
}

}  // namespace furca::cycles
