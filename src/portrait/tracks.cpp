#include "portrait/tracks.hpp"

#include <bit>
#include <cmath>

#include "linalg/pseudorandom.hpp"

namespace furca::portrait {
namespace {

// The paper's number. A cell across a border may show one fate only, but hardly so many in turn.
constexpr int convincing_cells = 10;
// These take about 40 MB.
constexpr std::size_t most_cells = 1U << 20U;
constexpr int mixed_fate = -1;

Tracks::Cell hashed(Tracks::Cell seed, double value) {
  return hash_of(seed, std::bit_cast<Tracks::Cell>(value));
}

}  // namespace

bool Tracks::visit(const model::Chart& chart, const Vector& coordinates, Walk& walk) const {
  Cell cell = 0;
  for (Index i = 0; i < coordinates.size(); ++i) {
    const double place = coordinates[i] - chart[i].turns_in(coordinates[i]);
    // Zero has a cell of its own, since it may be an invariant plane.
    cell = hashed(cell, place == 0 ? 0 : std::floor(place / width_) + 0.5);
    if (chart[i].logarithmic) cell = hashed(cell, chart[i].scale);
  }
  // One that lingers in a cell, as beside a saddle, learns nothing new.
  if (!walk.cells.empty() && walk.cells.back() == cell) return false;
  walk.cells.push_back(cell);
  const auto known = fates_.find(cell);
  if (known == fates_.end()) return false;
  if (known->second != walk.fate) walk.agreeing = 0;
  walk.fate = known->second;
  walk.is_decided = walk.fate != mixed_fate && ++walk.agreeing >= convincing_cells;
  return walk.is_decided;
}

void Tracks::add(const Walk& walk, int fate) {
  for (const Cell cell : walk.cells) {
    const auto known =
        fates_.size() < most_cells ? fates_.emplace(cell, fate).first : fates_.find(cell);
    if (known != fates_.end() && known->second != fate) known->second = mixed_fate;
  }
}

}  // namespace furca::portrait
