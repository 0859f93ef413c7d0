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

bool is_near_all(const std::vector<Signature>& a, const std::vector<Signature>& b) {
  return std::ranges::equal(a, b, continuation::is_same);
}

/// For each probe: the least distance between its images, which may be less than the error of the
/// line through a branch's rows.
std::vector<double> gaps_between(const std::vector<std::vector<Signature>>& places) {
  std::vector<double> gaps(places[0].size(), infinity);
  for (const auto& place : std::span(places).subspan(1)) {
    for (std::size_t k = 0; k < gaps.size(); ++k)
      gaps[k] = std::min(gaps[k], place[k].offset_from(places[0][k]).norm());
  }
  return gaps;
}

}  // namespace

void Families::add_images(const KnownBranch& original,
                          std::vector<const store::KnownPoint*> points) {
  if (!is_used() || original.branch.id == 0) return;
  for (const store::KnownPoint& known : store_.points()) points.push_back(&known);
  const auto& elements = settings_.scaled().symmetry->elements();
  Family& family =
      families_.try_emplace(&original, Family{{{elements.data(), &original}}}).first->second;

  // Elements that take the probes to the same places give the same image.
  const std::vector<std::size_t> rows = probes_of(original);
  std::vector<std::vector<Signature>> places;
  std::vector<const model::Symmetry*> leaders;
  family.memberships.clear();
  for (const model::Symmetry& symmetry : elements) {
    std::vector<Signature> place;
    place.reserve(rows.size());
    for (const std::size_t row : rows)
      place.push_back(
          Imager(settings_, symmetry)
              .signature_of(original.interpolant.points()[row], original.orbits[row].get()));
    const auto same =
        std::ranges::find_if(places, [&](const auto& other) { return is_near_all(place, other); });
    family.memberships.push_back(same - places.begin());
    if (same != places.end()) continue;
    places.push_back(std::move(place));
    leaders.push_back(&symmetry);
  }

  // One that passes through a more symmetric point is also its own image, the other way round.
  const std::vector<double> gaps = gaps_between(places);
  const auto lies_on = [&](const KnownBranch& known, const std::vector<Signature>& place) {
    for (std::size_t k = 0; k < place.size(); ++k) {
      const auto is_close = [&](const store::BranchInterpolant::Pass& pass) {
        return pass.signature.offset_from(place[k]).norm() < gaps[k] / 4;
      };
      if (std::ranges::any_of(known.interpolant.passes(place[k]), is_close)) return true;
    }
    return false;
  };
  const auto own =
      std::ranges::count_if(places, [&](const auto& place) { return lies_on(original, place); });
  const bool is_hidden = places.size() > most_listed * std::max<std::size_t>(1, own);
  for (const Member& member : std::span(family.members).subspan(1)) {
    store_.replace(
        *member.known,
        Imager(settings_, *member.symmetry).branch_of(original, points, member.known->is_hidden));
  }
  std::vector<std::size_t> members{0};
  for (std::size_t k = 1; k < places.size(); ++k) {
    const auto member = std::ranges::find_if(
        family.members, [&](const Member& one) { return lies_on(*one.known, places[k]); });
    members.push_back(member - family.members.begin());
    if (member != family.members.end()) continue;
    family.members.push_back(
        {leaders[k],
         &store_.add(Imager(settings_, *leaders[k]).branch_of(original, points, is_hidden))});
  }
  for (std::size_t& membership : family.memberships) membership = members[membership];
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
