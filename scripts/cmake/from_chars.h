// libc++ reads doubles with std::from_chars only from its version 20 on.
#pragma once

#include <charconv>

#if _LIBCPP_VERSION < 200000
#include <fast_float/fast_float.h>

namespace std {

inline from_chars_result from_chars(const char* first, const char* last, double& value) {
  const auto [end, error] = fast_float::from_chars(first, last, value);
  // Early versions of fast_float round a number that is out of range, and do not say so.
  const bool overflows = error == errc{} && __builtin_isinf(value) && end[-1] <= '9';
  return {end, overflows ? errc::result_out_of_range : error};
}

}  // namespace std
#endif
