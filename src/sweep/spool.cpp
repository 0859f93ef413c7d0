#include "sweep/spool.hpp"

#include <cstring>

namespace furca::sweep {

void Spool::append(const std::vector<std::string>& cells) {
  std::string bytes;
  for (const std::string& cell : cells) bytes.append(cell) += '\0';
  const Extent extent{end_, bytes.size()};
  cells_.write(bytes);
  extents_.write({reinterpret_cast<const char*>(&extent), sizeof extent});
  end_ += extent.length;
  ++size_;
}

void Spool::flush() {
  cells_.flush();
  extents_.flush();
}

std::vector<std::string> Spool::at(std::int64_t row) const {
  Extent extent;
  const std::uint64_t place = static_cast<std::uint64_t>(row) * sizeof extent;
  std::memcpy(static_cast<void*>(&extent), extents_.read_at(place, sizeof extent).data(),
              sizeof extent);
  const std::string bytes = cells_.read_at(extent.offset, extent.length);
  std::vector<std::string> cells;
  for (std::size_t start = 0; start < bytes.size(); start += cells.back().size() + 1) {
    cells.emplace_back(&bytes[start]);
  }
  return cells;
}

}  // namespace furca::sweep
