#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/xpp/symbols.hpp"
#include "formats/xpp/translator.hpp"

namespace furca::formats::xpp {

/// A `special`: an array of weighted sums over consecutive variables or fixed quantities.
class Network {
 public:
  /// The context must have its tables. Throws InputError.
  Network(Symbol& symbol, Translator::Context& context);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// In furca's language. Throws InputError.
  [[nodiscard]] std::string formula_of(std::size_t element);

 private:
  enum class Wiring : std::uint8_t { even, zero, periodic, sparse, dense };

  /// An argument that is a name.
  struct Named {
    std::string_view text;
    Symbol* symbol = nullptr;
  };

  void read_arguments(std::string_view operation);
  std::string_view take_argument();
  std::size_t take_count();
  Wiring take_ends();
  Named take_table();
  Named take_cells();
  Named take_function();
  Named take_name();

  [[nodiscard]] bool is_convolution() const { return wiring_ < Wiring::sparse; }
  /// The number of the cell that a term reads, or a negative number if there is none.
  double sender_of(std::size_t element, std::size_t term);
  std::string cell(const Named& first, double number, std::size_t element);
  void note_use(Symbol& used);

  Symbol& symbol_;
  Translator::Context& context_;
  std::vector<std::string_view> arguments_;  // those still to be read, the last first
  Wiring wiring_ = Wiring::dense;
  std::size_t size_ = 0;
  std::size_t terms_ = 0;  // of each sum
  Named weights_;
  Named connections_;
  Named senders_;
  Named receivers_;
  Named function_;
};

}  // namespace furca::formats::xpp
