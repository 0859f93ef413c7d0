#include <algorithm>
#include <array>

#include "figures/branch_style.hpp"
#include "figures/figure_json.hpp"
#include "figures/framing.hpp"
#include "figures/measure.hpp"
#include "figures/region_shading.hpp"
#include "figures/report.hpp"
#include "figures/report_profiles.hpp"
#include "figures/shading.hpp"
#include "results/json_writer.hpp"
#include "results/notes.hpp"
#include "results/regime_table.hpp"
#include "results/result_csv.hpp"
#include "results/table.hpp"
#include "results/vocabulary.hpp"

namespace furca::figures {
namespace {

using Kind = Measure::Kind;

// These keep the page small, however large the model.
constexpr std::size_t most_variables = 24;
constexpr std::size_t most_eigenvalues = 24;
constexpr std::size_t most_outline_numbers = 200'000;

/// Appends a share from 0 to 1 as three digits of base 64.
void append_share(std::string& out, double share) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto code = static_cast<unsigned>(share > 0 ? std::min(share, 1.0) * (0x1p18 - 1) : 0);
  for (const unsigned shift : {12U, 6U, 0U}) out += digits[(code >> shift) % 64];
}

class DataWriter {
 public:
  explicit DataWriter(const Diagram& diagram)
      : diagram_(diagram), framing_(diagram), styles_(diagram), profiles_(diagram) {
    const std::vector<Measure> all = measures_of(diagram);
    const std::size_t usual = all[framing_.most_telling(all)].quantity;
    for (const Measure& measure : all) {
      const std::size_t i = measure.quantity;
      const std::size_t variables = diagram.variables.size();
      const bool is_usual = measure.kind == Kind::quantity && i == usual;
      if (is_usual) usual_ = measures_.size();
      if (is_usual || (i < variables ? i : i - variables) < most_variables)
        measures_.push_back(measure);
    }
    is_abridged_ = measures_.size() < all.size();

    std::size_t numbers = 0;
    for (const Branch& branch : diagram.branches) {
      for (const Solution& solution : branch.solutions) {
        numbers += solution.outline.times.size() * measures_.size();
      }
    }
    outline_stride_ = 1 + numbers / most_outline_numbers;
  }

  std::string write(std::string_view equations) && {
    json_.object([&] {
      json_.key("name").text(diagram_.name);
      json_.key("description").text(diagram_.description);
      json_.key("equations").text(equations);
      json_.key("notes").text(results::notes(diagram_));
      write_objects("doubts", diagram_.doubts, &DataWriter::write_doubt);
      json_.key("isComplete").boolean(diagram_.complete);
      json_.key("isAbridged").boolean(is_abridged_);
      json_.key("usualMeasure").integer(static_cast<int>(usual_));
      write_objects("table", results::table_columns(diagram_), &DataWriter::write_column);
      write_objects("regimes", results::regime_columns(diagram_), &DataWriter::write_column);
      json_.key("regimeRanges").array(results::regime_rows(diagram_), [&](const auto& row) {
        write_range(row.range);
      });
      write_objects("stretches", diagram_.regimes, &DataWriter::write_regime);
      write_objects("irregular", diagram_.irregular, &DataWriter::write_irregular);
      json_.key("regimesCsv").text(results::regimes_csv(diagram_));
      write_objects("shadings", shadings_of(diagram_), &DataWriter::write_shading);
      write_objects("measures", measures_, &DataWriter::write_measure);
      write_objects("regionShadings", region_shadings_of(diagram_),
                    &DataWriter::write_region_shading);
      write_objects("iterates", diagram_.iterates, &DataWriter::write_iterates);
      json_.key("isMap").boolean(results::is_discrete(diagram_.dynamics));
      profiles_.write_arrays(json_);
      write_objects("pens", styles_.series, &DataWriter::write_series);
      write_objects("branches", diagram_.branches, &DataWriter::write_branch);
      write_objects("points", diagram_.points, &DataWriter::write_point);
    });
    return std::move(json_).finish();
  }

 private:
  template <class Item>
  void write_objects(std::string_view key, const std::vector<Item>& items,
                     void (DataWriter::*write_members)(const Item&)) {
    json_.key(key).objects(items, [&](const Item& item) { (this->*write_members)(item); });
  }

  void write_range(Range range) { json_.pair(range.low, range.high); }

  void write_doubt(const Doubt& doubt) {
    json_.key("isWarning").boolean(doubt.level == DoubtLevel::warning);
    json_.key("message").text(doubt.message);
    json_.key("remedy").text(doubt.remedy);
    json_.key("where").array(std::array{&doubt.where, &doubt.second_where},
                             [&](const auto* ranges) {
                               json_.array(*ranges, [&](Range range) { write_range(range); });
                             });
  }

  void write_regime(const Regime& regime) {
    json_.key("range").pair(regime.from, regime.to);
    json_.key("branches").array(regime.attractors, [&](const Attractor& attractor) {
      if (attractor.branch) json_.integer(*attractor.branch - 1);
    });
  }

  void write_irregular(const IrregularAttractor& found) {
    json_.key("words").text(results::keyword(found.kind));
    json_.key("exponent").pair(found.exponent, found.error);
    write_extremes(
        {.parameter = found.parameter, .values = found.min, .min = found.min, .max = found.max});
    if (found.values.empty()) return;
    const Solution state{.parameter = found.parameter, .values = found.values};
    json_.key("start").array(
        measures_, [&](const Measure& measure) { json_.number(measure.of(state, Side::max)); });
  }

  void write_column(const results::Column& column) {
    json_.key("heading").text(column.heading);
    json_.key("cells").texts(column.cells);
  }

  void write_measure(const Measure& measure) {
    constexpr std::array kinds{"parameter", "second", "quantity", "period", "measure"};
    const std::string shown(results::display_name(diagram_.display_names, measure.name));
    json_.key("key").text(measure.name);
    json_.key("name").text(shown);
    write_runs(json_, "symbol", typeset_phrase(shown));
    json_.key("kind").text(kinds.at(static_cast<std::size_t>(measure.kind)));
    json_.key("isElement")
        .boolean(measure.kind == Kind::quantity && profiles_.covers(measure.quantity));
    json_.key("turn").number(measure.turn);
    json_.key("isLogarithmic").boolean(measure.scaling.scale == Scale::log);
    json_.key("least").number(measure.scaling.least);
    for (const bool on_curves : {false, true}) {
      const Range range = framing_.range(measure, {}, on_curves);
      json_.key(on_curves ? "curves" : "branches").pair(range.low, range.high);
    }
  }

  void write_series(const Series& series) {
    json_.key("name").text(series.name);
    write_pen(json_, series.pen);
  }

  void write_shading(const Shading& shading) {
    json_.key("name").text(shading.name);
    write_wash(json_, shading.wash);
    json_.key("swaths").array(shading.swaths, [&](const Swath& swath) {
      json_.objects(std::array{&swath.first, &swath.last}, [&](const Solution* end) {
        if (end->min.empty()) return json_.key("max").numbers(std::array{end->parameter});
        write_extremes(*end);
      });
    });
  }

  void write_region_shading(const RegionShading& shading) {
    json_.key("name").text(shading.name);
    write_wash(json_, shading.wash);
    json_.key("regions").objects(shading.regions, [&](const Region* region) {
      json_.key("outline").array(
          outline_of(*region), [&](PlanePoint corner) { json_.pair(corner.first, corner.second); });
      write_objects("solutions", region->solutions, &DataWriter::write_sample);
    });
  }

  void write_sample(const Solution& solution) {
    const BranchKind kind = solution.min.empty() ? BranchKind::equilibrium : BranchKind::cycle;
    json_.key("words").text(
        results::in_terms_of(diagram_.dynamics, results::plain_words(kind, solution.stability)));
    write_solution(solution);
    write_orbit(solution, solution.outline);
  }

  /// Each point is its quantities, as shares of the spans of the branches.
  void write_iterates(const Iterates& iterates) {
    if (spans_.empty()) {
      for (const Measure& measure : measures_) spans_.push_back(framing_.range(measure, {}, false));
    }
    std::string samples;
    for (const Values& values : iterates.values) {
      for (std::size_t k = 0; k < measures_.size(); ++k) {
        if (measures_[k].kind != Kind::quantity) continue;
        append_share(samples, (values[measures_[k].quantity] - spans_[k].low) /
                                  (spans_[k].high - spans_[k].low));
      }
    }
    json_.key("parameter").number(iterates.parameter);
    json_.key("points").text(samples);
  }

  void write_branch(const Branch& branch) {
    json_.key("isCurve").boolean(branch.curve_of.has_value());
    json_.key("places").numbers(places_along(diagram_, branch));
    json_.key("pens").array(styles_.steps[static_cast<std::size_t>(branch.id - 1)],
                            [&](std::size_t pen) { json_.integer(static_cast<int>(pen)); });
    std::size_t row = 0;
    json_.key("solutions").objects(branch.solutions, [&](const Solution& solution) {
      write_solution(solution);
      profiles_.write_row(json_, solution, row);
      if (row++ % outline_stride_ == 0) write_orbit(solution, solution.outline);
    });
  }

  void write_point(const SpecialPoint& point) {
    json_.key("label").text(point.label);
    json_.key("words").text(results::plain_words(diagram_, point));
    json_.key("type").text(results::keyword(point.type));
    if (point.error) json_.key("error").number(*point.error);
    if (point.second_error) json_.key("secondError").number(*point.second_error);
    json_.key("isReport").boolean(point.type == PointType::report);
    json_.key("isDiamond").boolean(symbol_for(point.type) == Symbol::diamond);
    json_.key("branch").integer(point.branch - 1);
    write_solution(point.solution);
    write_orbit(point.solution, point.orbit);
    profiles_.write_point(json_, point);
  }

  void write_extremes(const Solution& solution) {
    for (const Side side : {Side::max, Side::min}) {
      if (side == Side::min && solution.min.empty()) break;
      json_.key(side == Side::max ? "max" : "min").array(measures_, [&](const Measure& measure) {
        json_.number(measure.of(solution, side));
      });
    }
  }

  void write_solution(const Solution& solution) {
    write_extremes(solution);
    if (solution.stability == Stability::undecided) json_.key("isUndecided").boolean(true);
    std::vector<double>& parts = scratch_;
    parts.clear();
    const bool is_cycle = !solution.multipliers.empty();
    for (const auto& [log_modulus, argument] : solution.multipliers) {
      parts.insert(parts.end(), {log_modulus, argument});
    }
    for (const std::complex<double> eigenvalue : solution.eigenvalues) {
      if (!is_cycle) parts.insert(parts.end(), {eigenvalue.real(), eigenvalue.imag()});
    }
    parts.resize(std::min(parts.size(), 2 * most_eigenvalues));
    json_.key(is_cycle ? "multipliers" : "eigenvalues").numbers(parts);
  }

  /// Each sample is its time, then its quantities, as shares of their spans.
  void write_orbit(const Solution& solution, const Orbit& orbit) {
    if (orbit.times.empty() || solution.min.empty()) return;
    const double duration = orbit.times.back() - orbit.times.front();
    std::string samples;
    samples.reserve(3 * orbit.times.size() * measures_.size());
    for (std::size_t k = 0; k < orbit.times.size(); ++k) {
      append_share(samples, (orbit.times[k] - orbit.times.front()) / duration);
      for (const Measure& measure : measures_) {
        if (measure.kind != Kind::quantity) continue;
        const std::size_t i = measure.quantity;
        append_share(samples,
                     (orbit.values[k][i] - solution.min[i]) / (solution.max[i] - solution.min[i]));
      }
    }
    json_.key("duration").number(duration);
    json_.key("orbit").text(samples);
  }

  const Diagram& diagram_;
  Framing framing_;
  BranchStyles styles_;
  ReportProfiles profiles_;
  std::vector<Measure> measures_;
  std::size_t usual_ = 0;
  std::size_t outline_stride_ = 1;
  bool is_abridged_ = false;
  std::vector<double> scratch_;
  std::vector<Range> spans_;
  results::JsonWriter json_;
};

}  // namespace

std::string report_data(const Diagram& diagram, std::string_view equations) {
  return DataWriter(diagram).write(equations);
}

}  // namespace furca::figures
