#include "continuation/engine.hpp"

#include <array>
#include <optional>
#include <utility>

#include "continuation/corrector.hpp"
#include "continuation/predictor.hpp"
#include "continuation/scan.hpp"

namespace furca::continuation {
namespace {

// A corrector that goes further than this share of the step, or a tangent that turns more, may
// have jumped to another curve.
constexpr double farthest_correction = 0.25;
constexpr double least_alignment = 0.85;
// As shares of the first step: a turn that is still sharp on the first is a kink of the curve
// itself, and the second is the end of hope.
constexpr double kink_step = 1e-4;
constexpr double shortest_step = 1e-8;

/// Gives a test whose sign is lost in noise the sign that it last had.
void keep_signs(const std::vector<Test>& before, std::vector<Test>& tests) {
  for (std::size_t k = 0; k < tests.size(); ++k) {
    Test& test = tests[k];
    if (!(std::abs(test.value) <= test.noise)) continue;
    const double earlier = k < before.size() ? before[k].value : not_a_number;
    const double size = std::max(std::abs(test.value), std::numeric_limits<double>::min());
    test.value = std::isnan(earlier) ? earlier : std::copysign(size, earlier);
  }
}

class Engine {
 public:
  Engine(Problem& problem, const Course& course, Observer& observer)
      : problem_(problem),
        course_(course),
        observer_(observer),
        corrector_(problem),
        segment_(problem, [this](Point& point) { add_own_tests(point); }),
        scanner_(segment_) {}

  Outcome run(const Point& start) {
    current_ = start;
    if (!problem_.linearise(current_.x)) return failure();
    // Tests may depend on the direction of travel through the factorisation.
    problem_.solve(problem_.weights().cwiseProduct(start.tangent), next_.x, next_.tangent);
    inspect(current_, {});
    home_ = current_.fingerprint;
    if (!observer_.on_point(current_)) return {Stop::observer};
    if (!adapt()) return failure();
    step_ = problem_.tuning().first_step;
    for (int count = 0; count < course_.most_steps; ++count) {
      if (!take_step()) return failure();
      if (const auto stop = report()) return {*stop};
      advance();
      if (!adapt()) return failure();
    }
    return {Stop::step_limit};
  }

 private:
  Outcome failure() { return {Stop::failure, problem_.trouble()}; }

  /// One test for each level, and a last one that vanishes abreast of the start.
  void add_own_tests(Point& point) {
    problem_tests_ = std::ssize(point.tests);
    for (const auto& [component, value] : course_.levels) {
      point.tests.push_back({point.x[component] - value, 4 * epsilon * std::abs(value)});
    }
    point.tests.push_back(
        {heading_.size() > 0 ? heading_.dot(point.fingerprint - home_) : not_a_number});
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
      if (try_step()) {
        const double error = std::max(0.0, corrector_.distance() - 2 * tuning.newton) / step_;
        const double factor =
            std::pow(tuning.predictor / (error + 1e-12), 1.0 / predictor_.order());
        const double most = is_retry || scanner_.needed_probes() ? 1 : 3;
        // An error that a shorter step did not reduce is the mesh's, and not the predictor's.
        const bool is_floor = step_ < earlier_step_ && error > 0.9 * earlier_error_;
        earlier_step_ = step_;
        earlier_error_ = error;
        step_ *= std::clamp(is_floor ? std::max(0.9 * factor, 2.0) : 0.9 * factor, 0.4, most);
        return true;
      }
      // On a new mesh the point may lie too far off the curve for any step to look right.
      if (is_retry && std::exchange(may_be_off_curve_, false)) recorrect();
      step_ *= 0.41;  // not a half, which could return to the same bad spot
    }
    return false;
  }

  bool try_step() {
    const bool allows_kink = step_ < kink_step * problem_.tuning().first_step;
    if (allows_kink) predictor_.forget();
    predictor_.predict(current_, step_, next_.x, normal_);
    normal_ /= problem_.norm(normal_);
    if (!corrector_.correct(next_, normal_, (allows_kink ? 4 : farthest_correction) * step_))
      return false;
    if (problem_.dot(next_.tangent, current_.tangent) < (allows_kink ? 0 : least_alignment))
      return false;
    inspect(next_, current_.tests);
    return problem_.is_resolved() && !may_have_changed_curves() && !leaves_neutral_stretch() &&
           find_events();
  }

  /// A test that has been zero, as on the cycles round a centre, must show the sign that it takes
  /// first, or it could change that sign unseen.
  bool leaves_neutral_stretch() {
    if (behind_length_ == 0 || step_ < 0.005 * problem_.tuning().longest_step) return false;
    const auto is_zero = [](const Test& test) { return !(std::abs(test.value) > test.noise); };
    for (Index k = 0; k < std::min(problem_tests_, std::ssize(behind_.tests)); ++k) {
      const Test& next = next_.tests[k];
      if (current_.tests[k].watched && is_zero(behind_.tests[k]) && is_zero(current_.tests[k]) &&
          std::abs(next.value) > 1e3 * next.noise)
        return true;
    }
    return false;
  }

  /// A step from the side of a pitchfork to its stem changes no sign. But the tangent turns, and a
  /// test that was heading for zero rebounds.
  bool may_have_changed_curves() {
    if (behind_length_ == 0 || step_ < problem_.tuning().first_step ||
        problem_.dot(next_.tangent, current_.tangent) > 0.99)
      return false;
    for (Index k = 0; k < std::min(problem_tests_, std::ssize(behind_.tests)); ++k) {
      const Test& now = current_.tests[k];
      if (!now.watched || !(std::abs(now.value) > 10 * now.noise)) continue;
      const double expected = 1 + (1 - behind_.tests[k].value / now.value) * step_ / behind_length_;
      const double actual = next_.tests[k].value / now.value;
      if (expected < 0.35 && actual > 0.1 && actual > expected + 0.3) return true;
    }
    return false;
  }

  bool find_events() {
    ignored_.resize(next_.tests.size());
    for (std::size_t k = 0; k < ignored_.size(); ++k) {
      const Test& from = current_.tests[k];
      const Test& to = next_.tests[k];
      ignored_[k] = std::isnan(from.value) ||
                    (std::abs(from.value) <= from.noise && std::abs(to.value) <= to.noise);
    }
    const double stride = (next_.fingerprint - current_.fingerprint).norm();
    ignored_.back() =
        !(current_.tests.back().value < 0 && (next_.fingerprint - home_).norm() < 1.5 * stride);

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
    for (const Crossing& crossing : scanner_.crossings()) {
      Event event{crossing.root};
      bool is_home = false;
      for (const Index test : crossing.tests) {
        const Index level = test - problem_tests_;
        if (level < 0) {
          event.tests.push_back(test);
        } else if (level < std::ssize(course_.levels)) {
          event.levels.push_back(level);
        } else {
          const double tolerance = std::max(1e-7, 30 * problem_.tuning().newton);
          is_home = (event.point().fingerprint - home_).norm() < tolerance;
        }
      }
      const bool is_news = !event.tests.empty() || !event.levels.empty();
      if (is_news && !observer_.on_event(event)) return Stop::observer;
      if (is_home) return observer_.on_point(event.point()) ? Stop::closed : Stop::observer;
    }
    if (!observer_.on_point(next_)) return Stop::observer;
    return std::nullopt;
  }

  void advance() {
    if (heading_.size() == 0) heading_ = (next_.fingerprint - home_).normalized();
    predictor_.remember(current_.tangent, length_);
    behind_length_ = length_;
    std::swap(behind_, current_);
    std::swap(current_, next_);
  }

  bool recorrect() {
    predictor_.forget();
    next_.x = current_.x;
    if (!corrector_.approach(next_, current_.tangent, problem_.tuning().longest_step)) return false;
    current_.x.swap(next_.x);
    current_.tangent.swap(next_.tangent);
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
  const Course& course_;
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
  Vector normal_;
  Vector chord_;
  Vector home_;     // the start's fingerprint
  Vector heading_;  // the direction in which the curve left it
  Index problem_tests_ = 0;
  std::vector<bool> ignored_;
};

}  // namespace

Outcome follow(Problem& problem, const Point& start, const Course& course, Observer& observer) {
  return Engine(problem, course, observer).run(start);
}

}  // namespace furca::continuation
