#include "results/result_json.hpp"

#include <algorithm>
#include <array>

#include "model/vocabulary.hpp"
#include "results/file_names.hpp"
#include "results/json_writer.hpp"
#include "results/spectrum.hpp"
#include "results/vocabulary.hpp"

namespace furca::results {
namespace {

using Names = std::span<const std::string>;
using Numbers = std::span<const double>;

void write_range(JsonWriter& json, Range range) {
  json.pair(range.low, range.high);
}

void write_named(JsonWriter& json, Names names, Numbers numbers) {
  json.object([&] {
    for (std::size_t i = 0; i < names.size(); ++i) json.key(names[i]).number(numbers[i]);
  });
}

void write_named(JsonWriter& json, const std::map<std::string, double>& numbers) {
  json.object([&] {
    for (const auto& entry : numbers) json.key(entry.first).number(entry.second);
  });
}

void write_parts(JsonWriter& json, std::complex<double> number) {
  json.key("re").number(number.real());
  json.key("im").number(number.imag());
}

void write_complex(JsonWriter& json, std::complex<double> number) {
  json.object([&] { write_parts(json, number); });
}

void write_multiplier(JsonWriter& json, const Multiplier& multiplier) {
  json.object([&] {
    write_parts(json, cartesian(multiplier));
    json.key("log_modulus").number(multiplier.log_modulus);
    json.key("argument").number(multiplier.argument);
  });
}

void write_branch(JsonWriter& json, const Branch& branch) {
  json.key("id").integer(branch.id);
  json.key("kind").text(keyword(branch));
  if (!branch.condition.empty()) json.key("condition").text(branch.condition);
  if (branch.copies > 1) json.key("copies").integer(branch.copies);
  if (branch.copy_of) json.key("copy_of").integer(*branch.copy_of);
  if (!branch.pattern.empty()) json.key("pattern").text(branch.pattern);
  json.key("file").text(branch_file(branch));
  json.key("ends").objects(std::array{&branch.first_end, &branch.last_end}, [&](const auto* end) {
    json.key("reason").text(keyword(*end));
    if (!end->message.empty()) json.key("message").text(end->message);
  });
}

void write_saddle(JsonWriter& json, const Diagram& diagram, const Saddle& saddle) {
  write_named(json.key("state"), diagram.variables, saddle.state);
  if (saddle.leading_stable) write_complex(json.key("leading_stable"), *saddle.leading_stable);
  if (saddle.leading_unstable) {
    write_complex(json.key("leading_unstable"), *saddle.leading_unstable);
  }
  if (saddle.saddle_quantity) json.key("saddle_quantity").number(saddle.saddle_quantity);
}

void write_extent(JsonWriter& json, const Diagram& diagram, Numbers min, Numbers max) {
  if (min.empty()) return;
  const std::vector<std::string> names = quantity_names(diagram);
  write_named(json.key("min"), names, min);
  write_named(json.key("max"), names, max);
}

void write_solution(JsonWriter& json, const Diagram& diagram, const Solution& solution) {
  write_named(json.key("state"), diagram.variables, solution.values);
  write_named(json.key("observables"), diagram.observables,
              Numbers(solution.values).subspan(diagram.variables.size()));
  if (solution.period) json.key("period").number(solution.period);
  if (solution.slides) json.key("slides").boolean(true);
  if (!solution.measures.empty())
    write_named(json.key("measures"), diagram.measures, solution.measures);
  if (!solution.winding.empty()) {
    json.key("winding").object([&] {
      for (std::size_t k = 0; k < solution.winding.size(); ++k)
        json.key(diagram.angles[k].name).integer(solution.winding[k]);
    });
  }
  write_extent(json, diagram, solution.min, solution.max);
  if (!solution.eigenvalues.empty()) {
    json.key("eigenvalues").array(solution.eigenvalues, [&](std::complex<double> eigenvalue) {
      write_complex(json, eigenvalue);
    });
  }
  if (!solution.multipliers.empty()) {
    json.key("multipliers").array(solution.multipliers, [&](const Multiplier& multiplier) {
      write_multiplier(json, multiplier);
    });
  }
}

void write_parameters(JsonWriter& json, const Diagram& diagram, const SpecialPoint& point) {
  json.key("parameters").object([&] {
    json.key(diagram.parameter).number(point.solution.parameter);
    if (diagram.second) json.key(diagram.second->name).number(point.solution.second_parameter);
  });
  if (const auto error = std::max(point.error, point.second_error)) json.key("error").number(error);
  if (!diagram.second || !point.second_error) return;
  json.key("errors").object([&] {
    json.key(diagram.parameter).number(point.error);
    json.key(diagram.second->name).number(point.second_error);
  });
}

void write_point(JsonWriter& json, const Diagram& diagram, const SpecialPoint& point) {
  json.key("label").text(point.label);
  json.key("type").text(keyword(point.type));
  json.key("branch").integer(point.branch);
  json.key("on").text(keyword(branch_of(diagram, point)));
  write_parameters(json, diagram, point);
  json.key("relative_error").number(point.relative_error);
  if (point.type == PointType::report) {
    json.key("stable").boolean(is_stable(point.solution.stability));
  }
  write_solution(json, diagram, point.solution);
  if (point.solution.lyapunov) json.key("lyapunov").number(point.solution.lyapunov);
  if (point.solution.criticality)
    json.key("criticality").text(keyword(*point.solution.criticality));
  if (point.form) json.key("form").text(keyword(*point.form));
  if (const std::string_view way = direction_of(point); !way.empty())
    json.key("direction").text(way);
  if (!point.condition.empty()) json.key("condition").text(point.condition);
  if (point.copies > 1) json.key("copies").integer(point.copies);
  if (!point.copy_of.empty()) json.key("copy_of").text(point.copy_of);
  if (!point.pattern.empty()) json.key("pattern").text(point.pattern);
  if (!point.coefficients.empty()) write_named(json.key("coefficients"), point.coefficients);
  if (!point.sensitivity.empty()) {
    json.key("sensitivity").object([&] {
      for (const auto& entry : point.sensitivity) write_named(json.key(entry.first), entry.second);
    });
  }
  if (!point.saddles.empty()) {
    json.key("saddles").objects(point.saddles,
                                [&](const Saddle& saddle) { write_saddle(json, diagram, saddle); });
  }
  if (has_orbit(point)) json.key("orbit").text(orbit_file(point));
}

void write_attractors(JsonWriter& json, const std::vector<Attractor>& attractors) {
  json.key("attractors").objects(attractors, [&](const Attractor& attractor) {
    json.key("kind").text(keyword(attractor.kind));
    if (attractor.branch) json.key("branch").integer(*attractor.branch);
    if (!attractor.zeros.empty()) json.key("zeros").texts(attractor.zeros);
    if (attractor.slides) json.key("slides").boolean(true);
  });
}

void write_regime(JsonWriter& json, const Regime& regime) {
  json.key("from").number(regime.from);
  json.key("to").number(regime.to);
  json.key("from_is_approximate").boolean(regime.from_is_approximate);
  json.key("to_is_approximate").boolean(regime.to_is_approximate);
  write_attractors(json, regime.attractors);
  json.key("in_doubt").boolean(regime.in_doubt);
}

void write_region(JsonWriter& json, const Diagram& diagram, const Region& region) {
  write_attractors(json, region.attractors);
  json.key("is_approximate").boolean(region.is_approximate);
  json.key("outlines").array(region.outlines, [&](const std::vector<PlanePoint>& outline) {
    json.array(outline, [&](PlanePoint corner) { json.pair(corner.first, corner.second); });
  });
  json.key("inside").pair(region.inside.first, region.inside.second);
  json.key("solutions").objects(region.solutions, [&](const Solution& solution) {
    write_parameters(json, diagram, {.solution = solution});
    json.key("stable").boolean(is_stable(solution.stability));
    write_solution(json, diagram, solution);
  });
}

void write_scaling(JsonWriter& json, Scaling scaling) {
  json.key("scale").text(model::keyword(scaling.scale));
  if (scaling.least > 0) json.key("least").number(scaling.least);
}

void write_irregular(JsonWriter& json, const Diagram& diagram, const IrregularAttractor& found) {
  json.key("parameters").object([&] { json.key(diagram.parameter).number(found.parameter); });
  json.key("kind").text(keyword(found.kind));
  json.key("exponent").number(found.exponent);
  json.key("error").number(found.error);
  write_extent(json, diagram, found.min, found.max);
}

void write_conserved(JsonWriter& json, const Diagram& diagram, const ConservedTotal& total) {
  write_named(json.key("weights"), diagram.variables, total.weights);
  json.key("value").number(total.value);
  if (total.follows_parameter) json.key("follows_parameter").boolean(true);
}

void write_search(JsonWriter& json, const Diagram& diagram, const SearchRecord& search) {
  json.key("box").object([&] {
    for (std::size_t i = 0; i < search.box.size(); ++i) {
      write_range(json.key(diagram.variables[i]), search.box[i]);
    }
  });
  json.key("box_is_domain").boolean(search.box_is_domain);
  json.key("parameter_values").numbers(search.parameter_values);
  json.key("newton_starts").integer(search.newton_starts);
  json.key("simulations").integer(search.simulations);
  json.key("separatrices").integer(search.separatrices);
  json.key("unseen_share").number(search.unseen_share);
}

void write_doubt(JsonWriter& json, const Doubt& doubt) {
  const auto write_stretch = [&](Range stretch) { write_range(json, stretch); };
  json.key("level").text(keyword(doubt.level));
  json.key("kind").text(keyword(doubt.kind));
  json.key("where").array(doubt.where, write_stretch);
  if (!doubt.second_where.empty())
    json.key("second_where").array(doubt.second_where, write_stretch);
  if (doubt.branch) json.key("branch").integer(*doubt.branch);
  json.key("message").text(doubt.message);
  json.key("remedy").text(doubt.remedy);
}

}  // namespace

std::string result_json(const Diagram& diagram, std::span<const std::string> files) {
  JsonWriter json;
  json.object([&] {
    json.key("format").text(format_name);
    json.key("version").integer(format_version);
    json.key("name").text(diagram.name);
    json.key("description").text(diagram.description);
    json.key("variables").texts(diagram.variables);
    json.key("observables").texts(diagram.observables);
    if (!diagram.measures.empty()) json.key("measures").texts(diagram.measures);
    if (!diagram.parameter_values.empty())
      write_named(json.key("parameter_values"), diagram.parameter_values);
    if (!diagram.display_names.empty()) {
      json.key("display_names").object([&] {
        for (const auto& entry : diagram.display_names) json.key(entry.first).text(entry.second);
      });
    }
    json.key("dynamics").text(keyword(diagram.dynamics));
    json.key("angles").objects(diagram.angles, [&](const Angle& angle) {
      json.key("name").text(angle.name);
      json.key("period").number(angle.period);
      json.key("start").number(angle.start);
    });
    json.key("parameter").text(diagram.parameter);
    write_range(json.key("range"), diagram.range);
    write_scaling(json, diagram.scaling);
    if (diagram.second) {
      json.key("second").object([&] {
        json.key("parameter").text(diagram.second->name);
        write_range(json.key("range"), diagram.second->range);
        write_scaling(json, diagram.second_scaling);
      });
    }
    json.key("complete").boolean(diagram.complete);
    json.key("branches").objects(diagram.branches, [&](const Branch& branch) {
      write_branch(json, branch);
    });
    json.key("points").objects(
        diagram.points, [&](const SpecialPoint& point) { write_point(json, diagram, point); });
    json.key("regimes").objects(diagram.regimes,
                                [&](const Regime& regime) { write_regime(json, regime); });
    if (diagram.second) {
      json.key("regions").objects(
          diagram.regions, [&](const Region& region) { write_region(json, diagram, region); });
    }
    json.key("irregular").objects(diagram.irregular, [&](const IrregularAttractor& found) {
      write_irregular(json, diagram, found);
    });
    if (!diagram.iterates.empty()) json.key("iterates").text(iterates_file);
    json.key("nonnegative").texts(diagram.nonnegative);
    json.key("conserved").objects(diagram.conserved, [&](const ConservedTotal& total) {
      write_conserved(json, diagram, total);
    });
    if (diagram.search) {
      json.key("search").object([&] { write_search(json, diagram, *diagram.search); });
    }
    json.key("doubts").objects(diagram.doubts,
                               [&](const Doubt& doubt) { write_doubt(json, doubt); });
    json.key("notes").texts(diagram.notes);
    json.key("warnings").texts(diagram.warnings);
    json.key("files").texts(files);
  });
  return std::move(json).finish();
}

}  // namespace furca::results
