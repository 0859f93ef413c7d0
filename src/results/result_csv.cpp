#include "results/result_csv.hpp"

#include <algorithm>

#include "results/csv_header.hpp"
#include "results/regimes.hpp"
#include "results/spectrum.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

/// The most eigenvalues or multipliers in a row.
constexpr std::size_t max_leading = 6;

void write_parameters(CsvWriter& csv, const Diagram& diagram, const Solution& solution) {
  csv.number(solution.parameter);
  if (diagram.second) csv.number(solution.second_parameter);
}

void write_criticality(CsvWriter& csv, const Solution& solution) {
  csv.text(solution.criticality ? keyword(*solution.criticality) : "");
  csv.number(solution.lyapunov);
}

void write_extremes(CsvWriter& csv, const Solution& solution) {
  if (solution.min.empty()) csv.blanks(2 * solution.values.size());
  for (std::size_t i = 0; i < solution.min.size(); ++i) {
    csv.number(solution.min[i]);
    csv.number(solution.max[i]);
  }
}

void write_measures(CsvWriter& csv, const Diagram& diagram, const Solution& solution) {
  csv.numbers(solution.measures);
  csv.blanks(diagram.measures.size() - solution.measures.size());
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

/// The columns that a branch has beside its parameters.
struct Layout {
  Layout(const Diagram& diagram, const Branch& branch)
      : has_values(!holds_cycles(branch)),
        has_extremes(!has_values || std::ranges::any_of(branch.solutions, is_orbit)),
        has_stability(!branch.curve_of),
        has_criticality(branch.curve_of == PointType::hopf ||
                        branch.curve_of == PointType::period_doubling ||
                        branch.curve_of == PointType::torus),
        has_period(!has_values || has_criticality || is_discrete(diagram.dynamics) ||
                   (branch.curve_of == PointType::report && has_extremes)),
        eigenvalues(has_values ? leading_count(branch, &Solution::eigenvalues) : 0),
        multipliers(leading_count(branch, &Solution::multipliers)) {}

  static bool is_orbit(const Solution& solution) { return !solution.min.empty(); }

  bool has_values;
  bool has_extremes;
  bool has_stability;
  bool has_criticality;
  bool has_period;
  std::size_t eigenvalues;
  std::size_t multipliers;
};

CsvHeader header_of(const Diagram& diagram, const Layout& layout) {
  CsvHeader header(diagram);
  header.add_parameters();
  if (layout.has_period) header.add({"period"});
  if (layout.has_values) header.add_quantities();
  if (layout.has_extremes) header.add_extremes();
  header.add_measures();
  if (layout.has_stability) header.add({"stable"});
  if (layout.has_criticality) header.add({"criticality", "lyapunov"});
  for (std::size_t i = 1; i <= layout.eigenvalues; ++i) {
    const std::string name = "eigenvalue" + std::to_string(i);
    header.add({name + "_re", name + "_im"});
  }
  for (std::size_t i = 1; i <= layout.multipliers; ++i) {
    const std::string name = "multiplier" + std::to_string(i);
    header.add({name + "_re", name + "_im", name + "_log_modulus"});
  }
  return header;
}

void write_spectrum(CsvWriter& csv, const Layout& layout, const Solution& solution) {
  const std::size_t eigenvalues = std::min(layout.eigenvalues, solution.eigenvalues.size());
  for (std::size_t i = 0; i < eigenvalues; ++i) write_parts(csv, solution.eigenvalues[i]);
  csv.blanks(2 * (layout.eigenvalues - eigenvalues));

  const std::size_t multipliers = std::min(layout.multipliers, solution.multipliers.size());
  for (const Multiplier& multiplier : std::span(solution.multipliers).first(multipliers)) {
    write_parts(csv, cartesian(multiplier));
    csv.number(multiplier.log_modulus);
  }
  csv.blanks(3 * (layout.multipliers - multipliers));
}

}  // namespace

std::string points_csv(const Diagram& diagram) {
  CsvHeader header(diagram);
  header.add({"label", "type", "branch", "on"});
  header.add_parameters();
  header.add({"error"});
  if (diagram.second) header.add({"second_error"});
  header.add({"period", "stable", "criticality", "lyapunov"});
  header.add_quantities();
  header.add_extremes();
  header.add_measures();

  CsvWriter csv = header.start(diagram.points.size());
  for (const SpecialPoint& point : diagram.points) {
    const Solution& solution = point.solution;
    csv.text(point.label);
    csv.text(keyword(point.type));
    csv.text(std::to_string(point.branch));
    csv.text(keyword(branch_of(diagram, point)));
    write_parameters(csv, diagram, solution);
    csv.number(point.error);
    if (diagram.second) csv.number(point.second_error);
    csv.number(solution.period);
    csv.boolean(point.type == PointType::report ? is_stable(solution.stability) : std::nullopt);
    write_criticality(csv, solution);
    csv.numbers(solution.values);
    write_extremes(csv, solution);
    write_measures(csv, diagram, solution);
    csv.end_row();
  }
  return std::move(csv).finish();
}

std::string regimes_csv(const Diagram& diagram) {
  CsvHeader header(std::vector<std::string>{});
  header.add({"from", "to", "from_is_approximate", "to_is_approximate", "attractors", "equilibria",
              "cycles", "tori", "chaos", "exponent", "in_doubt"});

  CsvWriter csv = header.start(diagram.regimes.size());
  for (const Regime& regime : diagram.regimes) {
    csv.number(regime.from);
    csv.number(regime.to);
    csv.boolean(regime.from_is_approximate);
    csv.boolean(regime.to_is_approximate);
    csv.text(in_terms_of(diagram.dynamics, plain_words(regime)));
    using enum AttractorKind;
    for (const AttractorKind kind : {equilibrium, cycle, torus, chaos}) {
      csv.number(count_of(kind, regime));
    }
    const IrregularAttractor* strongest = most_irregular(diagram, regime);
    csv.number(strongest != nullptr ? std::optional(strongest->exponent) : std::nullopt);
    csv.boolean(regime.in_doubt);
    csv.end_row();
  }
  return std::move(csv).finish();
}

std::string branch_csv(const Diagram& diagram, const Branch& branch) {
  const Layout layout(diagram, branch);
  CsvWriter csv = header_of(diagram, layout).start(branch.solutions.size());
  for (const Solution& solution : branch.solutions) {
    write_parameters(csv, diagram, solution);
    if (layout.has_period) csv.number(solution.period);
    if (layout.has_values) csv.numbers(solution.values);
    if (layout.has_extremes) write_extremes(csv, solution);
    write_measures(csv, diagram, solution);
    if (layout.has_stability) csv.boolean(is_stable(solution.stability));
    if (layout.has_criticality) write_criticality(csv, solution);
    write_spectrum(csv, layout, solution);
    csv.end_row();
  }
  return std::move(csv).finish();
}

std::string iterates_csv(const Diagram& diagram) {
  CsvHeader header(diagram);
  header.add_first_parameter();
  header.add_quantities();
  CsvWriter csv = header.start(diagram.iterates.size());
  for (const auto& [parameter, points] : diagram.iterates) {
    for (const Values& values : points) {
      csv.number(parameter);
      csv.numbers(values);
      csv.end_row();
    }
  }
  return std::move(csv).finish();
}

std::string orbit_csv(const Diagram& diagram, const Orbit& orbit) {
  CsvHeader header(diagram);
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

}  // namespace furca::results
