#include "model/automorphisms.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <utility>

#include "expr/rewrite.hpp"
#include "model/residues.hpp"

namespace furca::model {
namespace {

// Operations on residues: under a second.
constexpr double search_operations = 3e7;

/// Vertex 2 i is component i, and 2 i + 1 its negative.
using Colours = std::vector<Residue>;

std::size_t count_of_colours(Colours colours) {
  std::ranges::sort(colours);
  return static_cast<std::size_t>(std::unique(colours.begin(), colours.end()) - colours.begin());
}

/// The vertices of the least colour that several have.
std::vector<Index> first_cell(const Colours& colours) {
  Colours sorted = colours;
  std::ranges::sort(sorted);
  const auto shared = std::adjacent_find(sorted.begin(), sorted.end());
  std::vector<Index> cell;
  for (Index vertex = 0; vertex < std::ssize(colours) && shared != sorted.end(); ++vertex) {
    if (colours[vertex] == *shared) cell.push_back(vertex);
  }
  return cell;
}

Index image_of_vertex(const Symmetry& symmetry, Index vertex) {
  return 2 * symmetry.places[vertex / 2] +
         (symmetry.signs[vertex / 2] < 0 ? 1 - vertex % 2 : vertex % 2);
}

/// The vertices that `generators` lead to from `first`.
std::set<Index> orbit_of(Index first, const std::vector<Symmetry>& generators) {
  std::set orbit{first};
  for (std::vector waiting{first}; !waiting.empty();) {
    const Index vertex = waiting.back();
    waiting.pop_back();
    for (const Symmetry& generator : generators) {
      const Index image = image_of_vertex(generator, vertex);
      if (orbit.insert(image).second) waiting.push_back(image);
    }
  }
  return orbit;
}

class AutomorphismSearch {
 public:
  explicit AutomorphismSearch(const System& system)
      : system_(system),
        size_(system.dimension()),
        field_(system.graph(), system.written_rates()),
        symbols_(system.symbol_count()) {
    for (Index k = size_; k < std::ssize(symbols_); ++k) symbols_[k] = scrambled(1, k);
    for (const expr::NodeId rate : system.written_rates()) {
      auto& used = inputs_.emplace_back(expr::symbols_in(system.graph(), rate));
      std::erase_if(used, [this](Index symbol) { return symbol >= size_; });
    }
  }

  std::pair<std::vector<Symmetry>, double> run() {
    for (path_.push_back(refined(first_colours())); !is_spent();) {
      const std::vector<Index> cell = first_cell(path_.back());
      if (cell.empty()) break;
      path_.push_back(singled_out(path_.back(), cell.front()));
    }
    std::vector<Symmetry> generators;
    double order = 1;
    // From the bottom, so that the generators so far fix all that was singled out above.
    for (Index level = std::ssize(path_) - 2; level >= 0 && !is_spent(); --level) {
      const std::vector<Index> cell = first_cell(path_[level]);
      std::set<Index> orbit = orbit_of(cell.front(), generators);
      for (const Index vertex : cell) {
        if (orbit.contains(vertex)) continue;
        if (auto found = match(singled_out(path_[level], vertex), level + 1)) {
          generators.push_back(std::move(*found));
          orbit = orbit_of(cell.front(), generators);
        }
      }
      order *= static_cast<double>(orbit.size());
    }
    return {std::move(generators), order};
  }

 private:
  [[nodiscard]] bool is_spent() const { return operations_ > search_operations; }

  /// From the angles and the bounds.
  [[nodiscard]] Colours first_colours() const {
    const auto bits = [](double value) { return std::bit_cast<Residue>(value + 0.0); };
    Colours colours(2 * size_);
    for (Index i = 0; i < size_; ++i) {
      const bool is_phase = system_.has_phase() && i + 1 == size_;
      colours[2 * i] = colours[2 * i + 1] =
          scrambled(bits(system_.variable(i).period), is_phase ? 1 : 0);
      if (is_phase) colours[2 * i] = scrambled(colours[2 * i], 1);
    }
    for (const auto* faces : {&system_.faces(), &system_.region()}) {
      for (const Face& face : *faces) {
        const Residue kind = scrambled(bits(face.offset), faces == &system_.faces() ? 1 : 2);
        for (const auto& [i, weight] : face.slope) {
          Residue& colour = colours[2 * i + (weight < 0 ? 1 : 0)];
          colour = residue_sum(colour, scrambled(kind, bits(std::abs(weight))));
        }
      }
    }
    return colours;
  }

  Colours refined(Colours colours) {
    for (std::size_t count = 0; !is_spent();) {
      const std::size_t before = std::exchange(count, count_of_colours(colours));
      if (count == before || count == colours.size()) break;
      std::vector<Residue> users(size_);
      for (Index i = 0; i < size_; ++i) {
        symbols_[i] = residue_sum(colours[2 * i], negative_of(colours[2 * i + 1]));
        const Residue both = scrambled(residue_sum(colours[2 * i], colours[2 * i + 1]), 0);
        for (const Index input : inputs_[i]) users[input] = residue_sum(users[input], both);
      }
      const std::vector<Residue> rates = field_.at(symbols_);
      for (Index vertex = 0; vertex < 2 * size_; ++vertex) {
        const Residue rate = vertex % 2 == 0 ? rates[vertex / 2] : negative_of(rates[vertex / 2]);
        colours[vertex] = scrambled(scrambled(colours[vertex], rate), users[vertex / 2]);
      }
      operations_ += static_cast<double>(field_.size() + colours.size());
    }
    return colours;
  }

  Colours singled_out(Colours colours, Index vertex) {
    colours[vertex] = scrambled(colours[vertex], 1);
    colours[vertex ^ 1] = scrambled(colours[vertex ^ 1], 2);
    operations_ += static_cast<double>(colours.size());
    return refined(std::move(colours));
  }

  /// A symmetry that takes the path's colours at `level` to these.
  std::optional<Symmetry> match(const Colours& colours, Index level) {
    Colours own = colours;
    Colours wanted = path_[level];
    std::ranges::sort(own);
    std::ranges::sort(wanted);
    if (own != wanted || is_spent()) return std::nullopt;
    if (level + 1 == std::ssize(path_)) return symmetry_onto(colours);
    for (const Index vertex : first_cell(colours)) {
      if (auto found = match(singled_out(colours, vertex), level + 1)) return found;
    }
    return std::nullopt;
  }

  std::optional<Symmetry> symmetry_onto(const Colours& colours) {
    std::map<Residue, Index> vertices;
    for (Index vertex = 0; vertex < 2 * size_; ++vertex) vertices[colours[vertex]] = vertex;
    Symmetry symmetry = Symmetry::identity(size_);
    for (Index i = 0; i < size_; ++i) {
      const Index image = vertices.at(path_.back()[2 * i]);
      symmetry.places[i] = image / 2;
      symmetry.signs[i] = image % 2 == 0 ? 1 : -1;
    }
    if (!keeps_field(symmetry) || !keeps(system_.faces(), symmetry) ||
        !keeps(system_.region(), symmetry))
      return std::nullopt;
    return symmetry;
  }

  bool keeps_field(const Symmetry& symmetry) {
    const auto moved = [&](std::vector<Residue> values) {
      const std::vector<Residue> own = values;
      for (Index i = 0; i < size_; ++i)
        values[symmetry.places[i]] = symmetry.signs[i] < 0 ? negative_of(own[i]) : own[i];
      return values;
    };
    for (Index i = 0; i < size_; ++i) symbols_[i] = scrambled(2, i);
    operations_ += 2 * static_cast<double>(field_.size());
    return moved(field_.at(symbols_)) == field_.at(moved(symbols_));
  }

  static bool keeps(const std::vector<Face>& faces, const Symmetry& symmetry) {
    using Form = std::pair<std::map<Index, double>, double>;
    std::set<Form> own;
    std::set<Form> images;
    for (const Face& face : faces) {
      own.insert({{face.slope.begin(), face.slope.end()}, face.offset});
      Form image{{}, face.offset};
      for (const auto& [i, weight] : face.slope)
        image.first[symmetry.places[i]] = symmetry.signs[i] * weight;
      images.insert(std::move(image));
    }
    return own == images;
  }

  const System& system_;
  Index size_;
  ResidueEvaluator field_;
  std::vector<Residue> symbols_;
  std::vector<std::vector<Index>> inputs_;  // of each rate
  std::vector<Colours> path_;               // each has one more vertex singled out
  double operations_ = 0;
};

}  // namespace

std::pair<std::vector<Symmetry>, double> automorphisms_of(const System& system) {
  return AutomorphismSearch(system).run();
}

}  // namespace furca::model
