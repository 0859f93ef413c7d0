#pragma once

#include "explore/explorer.hpp"
#include "explore/terrain.hpp"

namespace furca::explore {

/// A diagram in one parameter, with all that it takes to explore it. What it is given must outlive
/// it.
class Line {
 public:
  /// For `pattern`, see Terrain.
  Line(const model::Definition& definition, const Options& options, Remarks& remarks,
       Monitor& monitor, const Terrain* pattern = nullptr);
  Line(const Line&) = delete;
  Line(Line&&) = delete;
  Line& operator=(const Line&) = delete;
  Line& operator=(Line&&) = delete;
  ~Line() = default;

  /// Fills the atlas with branches and points, and `diagram` with what attracts and with the record
  /// of the search. Cycles that the search finds are followed up to `most_turns`.
  void explore(Diagram& diagram, double most_turns = infinity);

  Terrain& terrain() { return terrain_; }
  [[nodiscard]] const Study& study() const { return study_; }
  atlas::Atlas& atlas() { return atlas_; }

 private:
  Terrain terrain_;
  Options options_;
  Study study_;
  atlas::Atlas atlas_;
  Explorer explorer_;
};

/// A Line of a changed model, on the way to another diagram. It runs on the calling thread alone,
/// keeps its remarks to itself, and stops when `monitor` does.
struct SideLine {
  SideLine(model::Definition changed, Options asked, Monitor& main_monitor,
           const Terrain* pattern = nullptr);

  model::Definition definition;
  Options options;
  Monitor monitor;
  Remarks remarks;
  Line line;
  Diagram diagram;
};

}  // namespace furca::explore
