#pragma once

// Elementary functions under one name for a double and for a Pack. On x86-64, glibc's vector
// library computes all lanes at once; elsewhere most are computed lane by lane.

#include <cmath>

#include "expr/pack_exponential.hpp"
#include "linalg/pack.hpp"

#if defined(FURCA_HAS_LIBMVEC) && defined(__AVX512F__)
#define FURCA_VECTOR_ABI "_ZGVeN8"
#elif defined(FURCA_HAS_LIBMVEC) && defined(__AVX2__)
#define FURCA_VECTOR_ABI "_ZGVdN4"
#elif defined(FURCA_HAS_LIBMVEC)
#define FURCA_VECTOR_ABI "_ZGVbN2"
#endif

#ifdef FURCA_VECTOR_ABI
#define FURCA_UNARY(name) \
  using std::name;        \
  Pack name(Pack a) __asm__(FURCA_VECTOR_ABI "v_" #name);
#define FURCA_BINARY(name) \
  using std::name;         \
  Pack name(Pack a, Pack b) __asm__(FURCA_VECTOR_ABI "vv_" #name);
#else
#define FURCA_UNARY(name)                                              \
  using std::name;                                                     \
  inline Pack name(Pack a) {                                           \
    for (std::ptrdiff_t i = 0; i < lanes; ++i) a[i] = std::name(a[i]); \
    return a;                                                          \
  }
#define FURCA_BINARY(name)                                                   \
  using std::name;                                                           \
  inline Pack name(Pack a, Pack b) {                                         \
    for (std::ptrdiff_t i = 0; i < lanes; ++i) a[i] = std::name(a[i], b[i]); \
    return a;                                                                \
  }
#endif

namespace furca::expr::elementary {

#ifdef FURCA_VECTOR_ABI
FURCA_UNARY(exp)
FURCA_UNARY(expm1)
#else
using std::exp;
using std::expm1;
inline Pack exp(Pack a) {
  return pack_exp(a);
}
inline Pack expm1(Pack a) {
  return pack_expm1(a);
}
#endif
FURCA_UNARY(log)
FURCA_UNARY(log1p)
FURCA_UNARY(sin)
FURCA_UNARY(cos)
FURCA_UNARY(tan)
FURCA_UNARY(asin)
FURCA_UNARY(acos)
FURCA_UNARY(atan)
FURCA_UNARY(sinh)
FURCA_UNARY(cosh)
FURCA_UNARY(tanh)
FURCA_UNARY(asinh)
FURCA_UNARY(acosh)
FURCA_UNARY(atanh)
FURCA_UNARY(erf)
FURCA_UNARY(erfc)
FURCA_BINARY(pow)
FURCA_BINARY(atan2)

using std::sqrt;
inline Pack sqrt(Pack a) {
  for (std::ptrdiff_t i = 0; i < lanes; ++i) a[i] = std::sqrt(a[i]);
  return a;
}

using std::floor;
inline Pack floor(Pack a) {
  for (std::ptrdiff_t i = 0; i < lanes; ++i) a[i] = std::floor(a[i]);
  return a;
}

}  // namespace furca::expr::elementary

#undef FURCA_UNARY
#undef FURCA_BINARY
#undef FURCA_VECTOR_ABI
