#include "explore/families.hpp"

namespace furca::explore {
namespace {

using continuation::Signature;
using store::KnownBranch;

constexpr std::size_t probes_per_branch = 3;

/// Rows that are spread along a branch, and are no bifurcations, where other branches pass.
std::vector<std::size_t> probes_of(const KnownBranch& known) {
  const auto& rows = known.branch.solutions;
  std::vector<std::size_t> plain;
  for (const bool must_be_decided : {true, false}) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if ((known.branch.kind != BranchKind::cycle || known.orbits[row]) &&
          !(must_be_decided && rows[row].stability == Stability::undecided))
        plain.push_back(row);
    }
    if (!plain.empty()) break;
  }
  std::vector<std::size_t> probes;
  for (std::size_t k = 1; k <= probes_per_branch && !plain.empty(); ++k)
    probes.push_back(plain[k * plain.size() / (probes_per_branch + 1)]);
  return probes;
}

/// The elements of the group that map `known` onto itself. They keep its solutions, or it passes
/// through a more symmetric one and is its own image the other way round.
std::vector<std::size_t> stabiliser_of(const Settings& settings, const KnownBranch& known) {
  const auto& elements = settings.scaled().symmetry->elements();
  const std::vector<std::size_t> rows = probes_of(known);
  std::vector<bool> keeps_all(elements.size(), true);
  std::vector<bool> moves_along(elements.size());
  for (const std::size_t row : rows) {
    std::vector<Signature> images;
    images.reserve(elements.size());
    for (const model::Symmetry& symmetry : elements) {
      images.push_back(Imager(settings, symmetry)
                           .signature_of(known.interpolant.points()[row], known.orbits[row].get()));
    }
    // The images may be closer to each other than the line through the rows is accurate.
    double gap = infinity;
    for (const Signature& image : images) {
      if (!is_same(image, images[0])) gap = std::min(gap, image.offset_from(images[0]).norm());
    }
    for (std::size_t k = 0; k < images.size(); ++k) {
      const auto is_close = [&](const store::BranchInterpolant::Pass& pass) {
        return pass.signature.offset_from(images[k]).norm() < gap / 4;
      };
      if (is_same(images[k], images[0])) continue;
      keeps_all[k] = false;
      moves_along[k] =
          moves_along[k] || std::ranges::any_of(known.interpolant.passes(images[k]), is_close);
    }
  }
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    if (keeps_all[k] || moves_along[k]) found.push_back(k);
  }
  return found;
}

}  // namespace

void Families::add_images(const KnownBranch& original,
                          std::vector<const store::KnownPoint*> points) {
  if (!is_used() || original.branch.id == 0) return;
  for (const store::KnownPoint& known : store_.points()) points.push_back(&known);
  const model::SymmetryGroup& group = *settings_.scaled().symmetry;
  const std::size_t order = group.elements().size();
  Family& family = families_.try_emplace(&original, Family{{{0, &original}}}).first->second;
  const std::vector<std::size_t> stabiliser = stabiliser_of(settings_, original);
  const auto image_by = [&](std::size_t element, bool is_hidden) {
    return Imager(settings_, group.elements()[element]).branch_of(original, points, is_hidden);
  };
  // Each image stands for a coset.
  family.memberships.assign(order, order);
  const auto enrol = [&](std::size_t member) {
    for (const std::size_t own : stabiliser) {
      std::size_t& membership =
          family.memberships[group.product(own, family.members[member].element)];
      membership = std::min(membership, member);
    }
  };
  enrol(0);
  for (std::size_t k = 1; k < family.members.size(); ++k) {
    const auto [element, known] = family.members[k];
    store_.replace(*known, image_by(element, known->is_hidden));
    enrol(k);
  }
  for (std::size_t element = 1; element < order; ++element) {
    if (family.memberships[element] < order) continue;
    family.members.push_back(
        {element, &store_.add(image_by(element, order > most_listed * stabiliser.size()))});
    enrol(family.members.size() - 1);
  }
  store_.count_copies(original, static_cast<int>(family.members.size()));
}

bool Families::add(store::KnownPoint point, const KnownBranch& branch) {
  const auto family = families_.find(&branch);
  if (family == families_.end()) return store_.add(std::move(point));
  const auto& elements = settings_.scaled().symmetry->elements();
  const bool has_orbit = point.cycle.size() > 0 && point.point.saddles.empty();
  std::vector<Signature> places;
  std::vector<std::size_t> leaders;
  for (std::size_t k = 0; k < elements.size(); ++k) {
    Signature place = Imager(settings_, elements[k])
                          .signature_of(point.signature, has_orbit ? &point.cycle : nullptr);
    if (std::ranges::any_of(places, [&](const Signature& other) { return is_same(place, other); }))
      continue;
    places.push_back(std::move(place));
    leaders.push_back(k);
  }
  point.point.copies = static_cast<int>(places.size());
  if (places.size() > 1) point.point.copy_of = std::to_string(store_.points().size());
  if (!store_.add(point)) return false;
  for (const std::size_t k : std::span(leaders).subspan(1)) {
    store::KnownPoint image =
        Imager(settings_, elements[k]).point_of(point, places.size() > most_listed);
    image.point.branch = family->second.members[family->second.memberships[k]].known->branch.id;
    store_.add(std::move(image));
  }
  return true;
}

const KnownBranch* Families::image_holding(const KnownBranch& known) const {
  if (!is_used()) return nullptr;
  const std::vector<std::size_t> rows = probes_of(known);
  for (const KnownBranch& other : store_.branches()) {
    const auto is_held = [&](std::size_t row) {
      return other.holds(known.interpolant.points()[row]);
    };
    if (other.branch.copy_of && other.branch.kind == known.branch.kind && !rows.empty() &&
        2 * std::ranges::count_if(rows, is_held) > std::ssize(rows))
      return &other;
  }
  return nullptr;
}

}  // namespace furca::explore
