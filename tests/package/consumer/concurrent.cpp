// Calls the library from several threads at once, and compares what it finds with closed forms.

#include <algorithm>
#include <cmath>
#include <furca/furca.hpp>
#include <future>
#include <iostream>
#include <stdexcept>
#include <thread>
#include <vector>

namespace {

// In polar form r' = r (mu + a r^2 - r^4): a Hopf point at 0, and a fold of cycles at -a^2 / 4.
constexpr const char* two_cycles = R"(
parameters: {mu: -1.5, a: 1}
functions: {g: mu + a*(x^2 + y^2) - (x^2 + y^2)^2}
equations: {x: g*x - y, y: x + g*y}
initial: {x: 0, y: 0}
domain: {x: [-3, 3], y: [-3, 3]}
continuation: {parameter: mu, range: [-1.5, 0.5]}
)";

// The level H = mu is invariant. It shrinks to a point at -1/6, and meets the saddle at 0.
constexpr const char* saddle_loop = R"(
parameters: {mu: -0.3}
functions: {H: y^2/2 - x^2/2 + x^3/3}
equations: {x: y, y: x - x^2 - y*(H - mu)}
initial: {x: 1, y: 0}
domain: {x: [-1, 2], y: [-1, 1]}
continuation: {parameter: mu, range: [-0.3, 0.1]}
)";

// Its curves of folds and of Hopf points meet in a Bogdanov-Takens point at p = q = 0.
constexpr const char* takens = R"(
parameters: {p: -0.5, q: -1}
equations: {x: y, y: p + q*x + x^2 - x*y}
initial: {x: -0.4, y: 0}
domain: {x: [-2, 2], y: [-2, 2]}
continuation: {parameter: p, range: [-0.5, 0.5], second: {parameter: q, range: [-1.2, 1]}}
)";

void require(bool holds, const std::string& claim) {
  if (!holds) throw std::runtime_error("expected " + claim);
}

void require_point(const furca::Diagram& diagram, furca::PointType type, double parameter) {
  const auto matches = [&](const furca::SpecialPoint& point) {
    return point.type == type && std::abs(point.solution.parameter - parameter) < 1e-7;
  };
  require(std::ranges::count_if(diagram.points, matches) == 1,
          "one special point at " + std::to_string(parameter));
}

void find_fold(const furca::Model& model, double a, furca::Method method) {
  const auto diagram =
      furca::compute_diagram(model, {.values = {{"a", a}}, .method = method, .threads = 2});
  require_point(diagram, furca::PointType::hopf, 0);
  require_point(diagram, furca::PointType::cycle_fold, -a * a / 4);
}

void find_loop() {
  const auto diagram = furca::compute_diagram(furca::Model::from_yaml(saddle_loop));
  require_point(diagram, furca::PointType::hopf, -1.0 / 6);
  require_point(diagram, furca::PointType::homoclinic, 0);
}

void find_in_plane() {
  const auto diagram = furca::compute_diagram(furca::Model::from_yaml(takens),
                                              {.cycles = false, .threads = 3, .effort = 0.01});
  require_point(diagram, furca::PointType::bogdanov_takens, 0);
}

void cancel(const furca::Model& model) {
  furca::Options options;
  bool has_refused = false;
  options.on_progress = [&, caller = std::this_thread::get_id()](const furca::Progress& progress) {
    require(std::this_thread::get_id() == caller, "the callback on the calling thread");
    require(!has_refused, "no call after the refusal");
    has_refused = progress.branches > 0;
    return !has_refused;
  };
  const auto diagram = furca::compute_diagram(model, options);
  require(!diagram.complete && !diagram.branches.empty(), "an incomplete diagram");
}

void refuse_bad_model() {
  std::string message;
  try {
    furca::Model::from_yaml("parameters: {a: 1}\nequations:\n  x: a - z\n", "typed");
  } catch (const furca::InputError& error) {
    message = error.what();
  }
  require(message.starts_with("typed:3:"), "an error with its place");
}

}  // namespace

int main() {
  try {
    const auto shared = furca::Model::from_yaml(two_cycles);
    std::vector<std::future<void>> calls;
    // Each twice, so that every path runs beside itself.
    for (const double a : {1.0, 2.0}) {
      for (const auto method : {furca::Method::collocation, furca::Method::shooting}) {
        calls.push_back(std::async(std::launch::async, find_fold, shared, a, method));
      }
      calls.push_back(std::async(std::launch::async, find_loop));
      calls.push_back(std::async(std::launch::async, cancel, shared));
      calls.push_back(std::async(std::launch::async, refuse_bad_model));
    }
    calls.push_back(std::async(std::launch::async, find_in_plane));
    for (auto& call : calls) call.get();
    std::cout << calls.size() << " calls agree\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
