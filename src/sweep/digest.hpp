#pragma once

#include <cstdint>
#include <string_view>

namespace furca::sweep {

/// 64-bit FNV-1a. It tells accidental changes, and unlike std::hash is the same in every build.
class Digest {
 public:
  Digest& add(std::string_view bytes) {
    for (const char byte : bytes) mix(static_cast<unsigned char>(byte));
    mix(0x100);  // no byte, so that "a", "bc" differs from "ab", "c"
    return *this;
  }

  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  void mix(unsigned symbol) { value_ = (value_ ^ symbol) * 0x100000001b3; }

  std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace furca::sweep
