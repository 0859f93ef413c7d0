#include "search/responses.hpp"

#include "flow/integrator.hpp"
#include "linalg/dense.hpp"
#include "search/parallel.hpp"
#include "search/search.hpp"
#include "search/values.hpp"

namespace furca::search {
namespace {

// The result is only a guess for a branch. All are scaled distances.
constexpr double response_tolerance = 1e-6;
constexpr double converged_response = 1e-4;
constexpr double longest_response_move = 0.25;
constexpr int response_iterations = 12;
constexpr int most_response_steps = 5000;
// Values, and starts at each. A larger model only has the one from `initial`.
constexpr int response_values = 5;
constexpr int response_starts = 6;
constexpr std::size_t most_asked_responses = 4;
constexpr Index largest_response_dimension = 12;

}  // namespace

std::optional<flow::Trace> response_near(const model::Frame& frame, const Vector& state,
                                         double parameter) {
  const Index n = frame.dimension() - 1;
  const model::Chart chart = frame.chart();
  flow::Integrator integrator(
      frame.fields->in(chart),
      {.tolerance = response_tolerance, .parameter_sizes = Vector::Constant(1, frame.width())});
  Vector start = coordinates_of(chart, state);
  start[n] = 0;
  linalg::DenseSolver solver;
  flow::Trace lap;
  for (int iteration = 0; iteration < response_iterations; ++iteration) {
    integrator.start(start, Vector::Constant(1, parameter));
    lap.reset(chart);
    integrator.record(lap);
    const double period = 1 / std::abs(lap.rates()(n, 0));
    auto status = flow::Integrator::Status::running;
    while (status == flow::Integrator::Status::running && lap.size() < most_response_steps) {
      status = integrator.step(period);
      integrator.record(lap);
    }
    if (status != flow::Integrator::Status::finished ||
        !solver.factor(Matrix::Identity(n, n) - integrator.sensitivities().topLeftCorner(n, n)))
      break;
    Vector miss = integrator.coordinates() - start;
    frame.remove_turns(miss);
    Vector move = miss.head(n);
    solver.solve(move);
    if (std::max(move.norm(), miss.norm()) < converged_response) return lap;
    start.head(n) += std::min(1.0, longest_response_move / move.norm()) * move;
  }
  return std::nullopt;
}

void search_responses(Search& search) {
  const model::Frame& frame = search.frame;
  if (frame.dimension() > largest_response_dimension) return;
  std::vector<double> values = spread_over(frame.ranges[0], response_values);
  for (std::size_t k = 0; k < std::min(search.asked.size(), most_asked_responses); ++k)
    values.push_back(search.asked[k]);
  std::vector<std::optional<flow::Trace>> found(values.size() * response_starts);
  const auto value_of = [&](std::size_t k) { return beside(frame, values[k / response_starts]); };
  const auto solve = [&](std::size_t k) {
    // Far out, a response is too fast to be guessed.
    const double share = static_cast<double>(k % 3 + 1) / 6;
    const Vector state =
        search.box.inside() +
        share * (search.box.inner_sample(static_cast<int>(k)) - search.box.inside());
    found[k] = response_near(frame, state, value_of(k));
  };
  for_each_in_parallel(found.size(), search.options.threads, solve,
                       [&] { return search.proceed("searching for responses"); });
  search.record.newton_starts += static_cast<int>(found.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (const std::optional<flow::Trace>& lap = found[k])
      search.follow_cycle(*lap, value_of(k), Stability::undecided);
  }
}

}  // namespace furca::search
