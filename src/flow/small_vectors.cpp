#include "flow/small_vectors.hpp"

#include <nvector/nvector_serial.h>

#include <cmath>

namespace furca::flow {
namespace {

void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
  const double* const first = NV_DATA_S(x);
  const double* const second = NV_DATA_S(y);
  double* const sum = NV_DATA_S(z);
  for (sunindextype i = 0, n = NV_LENGTH_S(z); i < n; ++i) sum[i] = a * first[i] + b * second[i];
}

void scale(double a, N_Vector x, N_Vector z) {
  const double* const source = NV_DATA_S(x);
  double* const target = NV_DATA_S(z);
  for (sunindextype i = 0, n = NV_LENGTH_S(z); i < n; ++i) target[i] = a * source[i];
}

double weighted_norm(N_Vector x, N_Vector w) {
  const double* const values = NV_DATA_S(x);
  const double* const weights = NV_DATA_S(w);
  const sunindextype n = NV_LENGTH_S(x);
  double sum = 0;
  for (sunindextype i = 0; i < n; ++i) sum += values[i] * weights[i] * values[i] * weights[i];
  return std::sqrt(sum / static_cast<double>(n));
}

// NOLINTBEGIN(readability-non-const-parameter): SUNDIALS fixes these signatures.
int scale_add_many(int count, double* factors, N_Vector x, N_Vector* y, N_Vector* z) {
  for (int k = 0; k < count; ++k) linear_sum(factors[k], x, 1, y[k], z[k]);
  return 0;
}

int linear_combination(int count, double* factors, N_Vector* x, N_Vector z) {
  scale(factors[0], x[0], z);
  for (int k = 1; k < count; ++k) linear_sum(factors[k], x[k], 1, z, z);
  return 0;
}

int scale_each(int count, double* factors, N_Vector* x, N_Vector* z) {
  for (int k = 0; k < count; ++k) scale(factors[k], x[k], z[k]);
  return 0;
}
// NOLINTEND(readability-non-const-parameter)

int linear_sum_each(int count, double a, N_Vector* x, double b, N_Vector* y, N_Vector* z) {
  for (int k = 0; k < count; ++k) linear_sum(a, x[k], b, y[k], z[k]);
  return 0;
}

}  // namespace

void use_small_vector_operations(N_Vector vector) {
  auto& operations = *vector->ops;
  operations.nvlinearsum = linear_sum;
  operations.nvscale = scale;
  operations.nvwrmsnorm = weighted_norm;
  operations.nvscaleaddmulti = scale_add_many;
  operations.nvlinearcombination = linear_combination;
  operations.nvscalevectorarray = scale_each;
  operations.nvlinearsumvectorarray = linear_sum_each;
}

}  // namespace furca::flow
