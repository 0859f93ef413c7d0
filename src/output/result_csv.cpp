#include "output/result_csv.hpp"

#include <algorithm>
#include <initializer_list>
#include <unordered_set>
#include <vector>

#include "output/csv_writer.hpp"
#include "output/spectrum.hpp"
#include "output/vocabulary.hpp"

namespace furca::output {
namespace {

/// The most eigenvalues or multipliers in a row.
constexpr std::size_t max_leading = 6;

/// A header row. The model's names stay as they are; one of furca's own headings that would repeat
/// another gets an underscore after it.
class Header {
 public:
  explicit Header(const Diagram& diagram)
      : parameter_(diagram.parameter),
        quantities_(quantity_names(diagram)),
        taken_(quantities_.begin(), quantities_.end()) {
    taken_.insert(parameter_);
  }

  void add_parameter() { headings_.push_back(parameter_); }

  void add_quantities() {
    headings_.insert(headings_.end(), quantities_.begin(), quantities_.end());
  }

  void add(std::initializer_list<std::string> headings) {
    for (std::string heading : headings) {
      while (!taken_.insert(heading).second) heading += '_';
      headings_.push_back(std::move(heading));
    }
  }

  void add_extremes() {
    for (const std::string& name : quantities_) add({name + "_min", name + "_max"});
  }

  /// A writer that holds the header, with room for `rows` more.
  [[nodiscard]] CsvWriter start(std::size_t rows) const {
    CsvWriter csv((rows + 1) * headings_.size());
    for (const std::string& heading : headings_) csv.text(heading);
    csv.end_row();
    return csv;
  }

 private:
  std::string parameter_;
  std::vector<std::string> quantities_;
  std::unordered_set<std::string> taken_;
  std::vector<std::string> headings_;
};

void write_extremes(CsvWriter& csv, const Solution& solution) {
  if (solution.min.empty()) csv.blanks(2 * solution.values.size());
  for (std::size_t i = 0; i < solution.min.size(); ++i) {
    csv.number(solution.min[i]);
    csv.number(solution.max[i]);
  }
}

void write_parts(CsvWriter& csv, std::complex<double> number) {
  csv.number(number.real());
  csv.number(number.imag());
}

template <class Spectrum>
std::size_t leading_count(const Branch& branch, Spectrum Solution::*spectrum) {
  std::size_t count = 0;
  for (const Solution& solution : branch.solutions) {
    count = std::max(count, (solution.*spectrum).size());
  }
  return std::min(count, max_leading);
}

std::string equilibria_csv(const Diagram& diagram, const Branch& branch) {
  const std::size_t leading = leading_count(branch, &Solution::eigenvalues);
  Header header(diagram);
  header.add_parameter();
  header.add_quantities();
  header.add({"stable"});
  for (std::size_t i = 1; i <= leading; ++i) {
    const std::string name = "eigenvalue" + std::to_string(i);
    header.add({name + "_re", name + "_im"});
  }

  CsvWriter csv = header.start(branch.solutions.size());
  for (const Solution& solution : branch.solutions) {
    csv.number(solution.parameter);
    csv.numbers(solution.values);
    csv.boolean(is_stable(solution.stability));
    const std::size_t known = std::min(leading, solution.eigenvalues.size());
    for (std::size_t i = 0; i < known; ++i) write_parts(csv, solution.eigenvalues[i]);
    csv.blanks(2 * (leading - known));
    csv.end_row();
  }
  return std::move(csv).finish();
}

std::string cycles_csv(const Diagram& diagram, const Branch& branch) {
  const std::size_t leading = leading_count(branch, &Solution::multipliers);
  Header header(diagram);
  header.add_parameter();
  header.add({"period"});
  header.add_extremes();
  header.add({"stable"});
  for (std::size_t i = 1; i <= leading; ++i) {
    const std::string name = "multiplier" + std::to_string(i);
    header.add({name + "_re", name + "_im", name + "_log_modulus"});
  }

  CsvWriter csv = header.start(branch.solutions.size());
  for (const Solution& solution : branch.solutions) {
    csv.number(solution.parameter);
    csv.number(solution.period);
    write_extremes(csv, solution);
    csv.boolean(is_stable(solution.stability));
    const std::size_t known = std::min(leading, solution.multipliers.size());
    for (const Multiplier& multiplier : std::span(solution.multipliers).first(known)) {
      write_parts(csv, cartesian(multiplier));
      csv.number(multiplier.log_modulus);
    }
    csv.blanks(3 * (leading - known));
    csv.end_row();
  }
  return std::move(csv).finish();
}

}  // namespace

std::string points_csv(const Diagram& diagram) {
  Header header(diagram);
  header.add({"label", "type", "branch", "on"});
  header.add_parameter();
  header.add({"error", "period", "stable", "criticality", "lyapunov"});
  header.add_quantities();
  header.add_extremes();

  CsvWriter csv = header.start(diagram.points.size());
  for (const SpecialPoint& point : diagram.points) {
    const Solution& solution = point.solution;
    csv.text(point.label);
    csv.text(keyword(point.type));
    csv.text(std::to_string(point.branch));
    csv.text(keyword(kind_of(diagram, point)));
    csv.number(solution.parameter);
    csv.number(point.error);
    csv.number(solution.period);
    csv.boolean(point.type == PointType::report ? is_stable(solution.stability) : std::nullopt);
    csv.text(point.solution.criticality ? keyword(*point.solution.criticality) : "");
    csv.number(point.solution.lyapunov);
    csv.numbers(solution.values);
    write_extremes(csv, solution);
    csv.end_row();
  }
  return std::move(csv).finish();
}

std::string branch_csv(const Diagram& diagram, const Branch& branch) {
  return branch.kind == BranchKind::cycle ? cycles_csv(diagram, branch)
                                          : equilibria_csv(diagram, branch);
}

std::string orbit_csv(const Diagram& diagram, const Orbit& orbit) {
  Header header(diagram);
  header.add({"t"});
  header.add_quantities();

  CsvWriter csv = header.start(orbit.times.size());
  for (std::size_t i = 0; i < orbit.times.size(); ++i) {
    csv.number(orbit.times[i]);
    csv.numbers(orbit.values[i]);
    csv.end_row();
  }
  return std::move(csv).finish();
}

}  // namespace furca::output
