#pragma once

#include <stdexcept>

namespace furca {

/// The base of everything that furca throws. Thrown itself where nothing could be computed or
/// written.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A mistake in a model or in the options. For a model, the message starts with
/// `file:line:column`.
class InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace furca
