#pragma once

#include "explore/survey.hpp"

namespace furca::explore {

/// A diagram in one parameter, with all that it takes to explore it. What it is given must outlive
/// it.
class Line {
 public:
  /// For `pattern`, see Scaling.
  Line(const model::Definition& definition, const Options& options, Diagnostics& diagnostics,
       Monitor& monitor, const Scaling* pattern = nullptr);
  Line(const Line&) = delete;
  Line(Line&&) = delete;
  Line& operator=(const Line&) = delete;
  Line& operator=(Line&&) = delete;
  ~Line() = default;

  /// Queues the first tasks. For `is_aside`, see Survey.
  void begin(bool is_aside);
  /// Gives the most urgent work a turn. Returns false if there is none that the effort reaches.
  bool step() { return explorer_.tasks().step(); }
  /// Remarks on what is left undone, and fills `diagram` with what attracts and with the record of
  /// the search.
  void conclude(Diagram& diagram);
  /// After that: follows the branches of `seeds` too, with a new allowance, and renews the regimes.
  /// Returns the work.
  double extend(std::vector<Seed> seeds, Diagram& diagram);

  /// The work that it has taken.
  [[nodiscard]] double work() const { return explorer_.spent(); }
  Scaling& scaling() { return scaling_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  store::SolutionStore& store() { return store_; }

 private:
  Scaling scaling_;
  Options options_;
  Settings settings_;
  store::SolutionStore store_;
  Explorer explorer_;
  std::optional<Survey> survey_;
  std::vector<store::Observation> observations_;
};

/// A Line of a changed model, on the way to another diagram. It runs on the calling thread alone,
/// keeps its remarks to itself, and stops when `monitor` does.
struct SideLine {
  SideLine(model::Definition changed, Options asked, Monitor& main_monitor,
           const Scaling* pattern = nullptr);

  model::Definition definition;
  Options options;
  Monitor monitor;
  Diagnostics diagnostics;
  Line line;
  Diagram diagram;
};

}  // namespace furca::explore
