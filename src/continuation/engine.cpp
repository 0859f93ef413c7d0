#include "continuation/engine.hpp"

#include <cassert>
#include <limits>
#include <utility>

#include "continuation/predictor.hpp"
#include "continuation/scan.hpp"

namespace furca::continuation {
namespace {

// A tangent that turns more than this cosine in a step may have jumped to another curve.
constexpr double least_tangent_cosine = 0.85;
// As shares of the first step: a turn that is still sharp on the first is a kink of the curve
// itself, and below the second the engine gives up.
constexpr double kink_step = 1e-4;
constexpr double shortest_step = 1e-8;
// In steps: how far the corrector may go round a kink.
constexpr double reach_at_kink = 4;
// The next step aims a little short, and differs from the last by no more than these factors.
constexpr double step_safety = 0.9;
constexpr double most_shrinking = 0.4;
constexpr double most_growth = 3;
// After a refusal. Not a half, which could return to the same bad spot.
constexpr double retreat = 0.41;
// A test that has been zero must first show its sign on a step of this share of the longest, or
// while it is within this many times its noise.
constexpr double awakening_step = 0.005;
constexpr double awakening_size = 1e3;
// Modes that cross in opposite directions are parted by steps down to this share of the longest.
constexpr double swapping_step = 0.01;
// In steps: how close to its start a curve must be for the test of closing to count.
constexpr double closing_reach = 1.5;

/// Gives a test whose sign is lost in noise the sign that it last had.
void keep_signs(const std::vector<Test>& before, std::vector<Test>& tests) {
  for (std::size_t k = 0; k < tests.size(); ++k) {
    Test& test = tests[k];
    if (!(std::abs(test.value) <= test.noise)) continue;
    const double earlier = k < before.size() ? before[k].value : not_a_number;
    const double size = std::max(std::abs(test.value), std::numeric_limits<double>::min());
    test.value = std::isnan(earlier) ? earlier : std::copysign(size, earlier);
    test.noise = std::max(test.noise, size);
  }
}

}  // namespace

class Continuation::Engine {
 public:
  Engine(Problem& problem, Point start, std::span<const Level> levels, Observer& observer)
      : problem_(problem),
        levels_(levels),
        observer_(observer),
        corrector_(problem),
        segment_(problem, [this](Point& point) { add_own_tests(point); }),
        scanner_(segment_),
        current_(std::move(start)) {}

  std::unique_ptr<Engine> next_piece(Problem& problem, const Point& start) {
    auto next = std::make_unique<Engine>(problem, start, levels_, observer_);
    next->home_ = home_;
    next->heading_ = heading_;
    return next;
  }

  Outcome run(int most_steps) {
    if (step_ == 0) {
      if (const auto outcome = begin()) return *outcome;
    }
    for (int count = 0; count < most_steps; ++count) {
      if (!take_step()) return failure();
      if (const auto stop = report()) return {*stop};
      advance();
      if (!adapt()) return failure();
    }
    return {Stop::step_limit};
  }

 private:
  std::optional<Outcome> begin() {
    if (!inspect_afresh(current_)) return failure();
    if (problem_.renews_tests(current_)) inspect_afresh(current_);
    if (heading_.size() == 0) home_ = current_.signature;
    if (!observer_.on_point(current_, 0)) return Outcome{Stop::observer};
    if (!adapt()) return failure();
    step_ = problem_.tuning().first_step;
    return std::nullopt;
  }

  bool inspect_afresh(Point& point) {
    if (!problem_.linearise(point.x)) return false;
    // Tests may depend on the direction of travel through the factorisation.
    problem_.solve(problem_.weights().cwiseProduct(point.tangent), chord_, normal_);
    inspect(point, {});
    return true;
  }

  Outcome failure() {
    const std::string trouble = problem_.trouble();
    return {Stop::failure, trouble.empty() ? std::string(refusal_) : trouble};
  }

  /// One test for each level, and a last one that vanishes abreast of the start.
  void add_own_tests(Point& point) {
    problem_tests_ = std::ssize(point.tests);
    const std::vector<double> derived = observer_.derive(point);
    for (const auto& [component, value, is_derived] : levels_) {
      point.tests.push_back({(is_derived ? derived[component] : point.x[component]) - value,
                             4 * epsilon * std::abs(value)});
    }
    point.tests.push_back(
        {heading_.size() > 0 ? heading_.dot(point.signature.offset_from(home_)) : not_a_number});
  }

  void inspect(Point& point, const std::vector<Test>& before) {
    problem_.inspect(point);
    add_own_tests(point);
    keep_signs(before, point.tests);
  }

  /// Shortens the step until it succeeds, and then chooses the next.
  bool take_step() {
    const Tuning& tuning = problem_.tuning();
    step_ = std::min(step_, tuning.longest_step);
    for (bool is_retry = false; step_ > shortest_step * tuning.first_step; is_retry = true) {
      const std::string_view refusal = try_step();
      if (refusal.empty()) {
        choose_next_step(!is_retry && !scanner_.needed_trials());
        return true;
      }
      observer_.on_refusal(current_, step_, refusal_ = refusal);
      // On a new mesh the point may lie too far off the curve for any step to look right.
      if (is_retry && std::exchange(may_be_off_curve_, false)) recorrect();
      step_ *= retreat;
    }
    return false;
  }

  /// Returns why the step is refused; empty if it is not.
  std::string_view try_step() {
    const bool allows_kink = step_ < kink_step * problem_.tuning().first_step;
    if (allows_kink) predictor_.forget();
    predictor_.predict(current_, step_, next_.x, normal_);
    normal_ /= problem_.norm(normal_);
    const double reach = (allows_kink ? reach_at_kink : farthest_correction) * step_;
    if (!corrector_.correct(next_, normal_, reach)) return corrector_.failure();
    if (problem_.dot(next_.tangent, current_.tangent) < (allows_kink ? 0 : least_tangent_cosine))
      return "the branch turns too sharply";
    inspect(next_, current_.tests);
    if (!problem_.objection().empty()) return problem_.objection();
    if (std::exchange(may_face_back_, false) && leads_back()) {
      current_.tangent *= -1;
      return "the tangent has turned round";
    }
    if (wakes_a_test()) return "a test that was zero grows too fast for its first sign to be seen";
    if (step_ > swapping_step * problem_.tuning().longest_step &&
        linalg::swap_sides(current_.spectrum, next_.spectrum))
      return "one mode becomes stable and another unstable";
    if (!find_events()) return "the branch cannot be solved where a test changes sign";
    return {};
  }

  /// Whether the step retraces the last one. The coordinates may have changed in between, but those
  /// of signatures have not.
  [[nodiscard]] bool leads_back() const {
    if (behind_length_ == 0 || !next_.signature.is_comparable_to(behind_.signature)) return false;
    const Vector earlier = current_.signature.offset_from(behind_.signature);
    const Vector later = next_.signature.offset_from(current_.signature);
    return later.norm() > next_.signature.error + current_.signature.error &&
           later.dot(earlier) < -least_tangent_cosine * later.norm() * earlier.norm();
  }

  void choose_next_step(bool may_grow) {
    const Tuning& tuning = problem_.tuning();
    const double error = std::max(epsilon, (corrector_.distance() - 2 * tuning.newton) / step_);
    double factor = step_safety * std::pow(tuning.predictor / error, 1.0 / predictor_.order());
    // An error that a shorter step did not reduce is the mesh's, and not the predictor's.
    if (step_ < earlier_step_ && error > step_safety * earlier_error_)
      factor = std::max(factor, 2.0);
    earlier_step_ = step_;
    earlier_error_ = error;
    step_ *= std::clamp(factor, most_shrinking, may_grow ? most_growth : 1);
  }

  /// A test that has been zero along a stretch could take a sign and change it within one step.
  bool wakes_a_test() {
    if (behind_length_ == 0 || step_ < awakening_step * problem_.tuning().longest_step)
      return false;
    for (Index k = 0; k < problem_tests_; ++k) {
      const Test& next = next_.tests[k];
      if (current_.tests[k].watched && !behind_.tests[k].is_decided() &&
          !current_.tests[k].is_decided() && std::abs(next.value) > awakening_size * next.noise)
        return true;
    }
    return false;
  }

  bool find_events() {
    assert(current_.tests.size() == next_.tests.size());
    ignored_.resize(next_.tests.size());
    for (std::size_t k = 0; k < ignored_.size(); ++k) {
      const Test& from = current_.tests[k];
      ignored_[k] = std::isnan(from.value) || (!from.is_decided() && !next_.tests[k].is_decided());
    }
    const Vector& here = next_.signature.coordinates;
    const double stride = (here - current_.signature.coordinates).norm();
    ignored_.back() = !(current_.tests.back().value < 0 &&
                        next_.signature.offset_from(home_).norm() < closing_reach * stride);

    chord_ = next_.x - current_.x;
    length_ = problem_.norm(chord_);
    chord_ /= length_;
    segment_.begin(chord_);
    const Sample behind{-behind_length_, &behind_};
    return scanner_.scan(behind_length_ > 0 ? &behind : nullptr, {0, &current_}, {length_, &next_},
                         ignored_, problem_tests_);
  }

  /// Tells the observer of the step's events and of its end.
  std::optional<Stop> report() {
    const Sample* earlier = nullptr;
    for (const Crossing& crossing : scanner_.crossings()) {
      Event event{crossing.root};
      bool is_home = false;
      for (const Index test : crossing.tests) {
        const Index level = test - problem_tests_;
        if (level < 0) {
          event.tests.push_back(test);
        } else if (level < std::ssize(levels_)) {
          event.levels.push_back(level);
        } else {
          is_home = is_same(event.point().signature, home_);
        }
      }
      if (earlier != nullptr && !event.tests.empty()) report_between(*earlier, crossing.root.at);
      earlier = event.tests.empty() ? nullptr : &crossing.root.at;
      const bool is_news = !event.tests.empty() || !event.levels.empty();
      if (is_news && !observer_.on_event(event)) return Stop::observer;
      if (is_home) {
        return observer_.on_point(event.point(), event.root.at.position) ? Stop::closed
                                                                         : Stop::observer;
      }
    }
    if (problem_.renews_tests(next_)) inspect_afresh(next_);
    if (!observer_.on_point(next_, length_)) return Stop::observer;
    return std::nullopt;
  }

  /// A stretch that no step ends in has its own stability too.
  void report_between(const Sample& from, const Sample& to) {
    if (const auto middle = segment_.solve((from.position + to.position) / 2, from, to))
      observer_.on_point_between(*middle->point);
  }

  void advance() {
    if (heading_.size() == 0)
      heading_ = (next_.signature.coordinates - home_.coordinates).normalized();
    predictor_.remember(current_.tangent, length_);
    behind_length_ = length_;
    std::swap(behind_, current_);
    std::swap(current_, next_);
  }

  bool recorrect() {
    predictor_.forget();
    next_.x = current_.x;
    if (!corrector_.approach(next_, current_.tangent, problem_.tuning().longest_step)) {
      refusal_ = corrector_.failure();
      return false;
    }
    current_.x.swap(next_.x);
    current_.tangent.swap(next_.tangent);
    may_face_back_ = true;
    return true;
  }

  bool adapt() {
    const Adaptation adaptation = problem_.adapt(current_, predictor_.tangents());
    may_be_off_curve_ = adaptation != Adaptation::restarted;
    if (adaptation == Adaptation::restarted && !recorrect()) return false;
    current_.tangent /= problem_.norm(current_.tangent);
    for (Vector& tangent : predictor_.tangents()) tangent /= problem_.norm(tangent);
    return true;
  }

  Problem& problem_;
  std::span<const Level> levels_;
  Observer& observer_;
  Predictor predictor_;
  Corrector corrector_;
  Segment segment_;
  Scanner scanner_;

  Point behind_;
  Point current_;
  Point next_;
  double behind_length_ = 0;
  double length_ = 0;
  double step_ = 0;
  double earlier_step_ = 0;
  double earlier_error_ = 0;
  bool may_be_off_curve_ = false;
  bool may_face_back_ = false;  // since its tangent was solved anew
  std::string_view refusal_ = "the equations have no finite value there";
  Vector normal_;
  Vector chord_;
  Signature home_;  // of the start
  Vector heading_;  // the direction in which the curve left it
  Index problem_tests_ = 0;
  std::vector<bool> ignored_;
};

Continuation::Continuation(Problem& problem, const Point& start, std::span<const Level> levels,
                           Observer& observer)
    : engine_(std::make_unique<Engine>(problem, start, levels, observer)) {
  assert(start.tangent.size() == start.x.size());
}

Continuation::~Continuation() = default;

void Continuation::restart(Problem& problem, const Point& start) {
  engine_ = engine_->next_piece(problem, start);
}

Outcome Continuation::advance(int most_steps) {
  return engine_->run(most_steps);
}

}  // namespace furca::continuation
