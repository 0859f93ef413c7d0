#include "cli/option_table.hpp"

#include <array>

#include "cli/values.hpp"
#include "model/vocabulary.hpp"
#include "results/vocabulary.hpp"

namespace furca::cli {

void set_folder(Request& request, std::string_view text) {
  if (text.empty()) reject(text, "a folder");
  request.folder = text;
}

void set_threads(Request& request, std::string_view text) {
  request.options.threads = parse_count(text);
}

namespace {

using Text = std::string_view;

void set_value(Request& request, Text text) {
  const auto [name, value] = parse_assignment(text);
  request.options.values[name] = parse_number(value);
}

void add_reports(Request& request, Text text) {
  const auto [name, values] = parse_assignment(text);
  for (const double value : parse_numbers(values)) request.options.reports[name].push_back(value);
}

void set_method(Request& request, Text text) {
  for (const Method method : {Method::collocation, Method::shooting}) {
    if (text != results::keyword(method)) continue;
    request.options.method = method;
    return;
  }
  reject(text, "collocation or shooting");
}

void set_scale(Request& request, Text text) {
  for (const Scale scale : {Scale::linear, Scale::log}) {
    if (text != model::keyword(scale)) continue;
    request.options.scale = scale;
    return;
  }
  reject(text, "linear or log");
}

void add_observable(Request& request, Text text) {
  const auto [name, formula] = parse_assignment(text);
  request.options.observables.push_back({name, std::string(formula)});
}

void add_measure(Request& request, Text text) {
  const auto [name, formula] = parse_assignment(text);
  request.options.measures.push_back({name, std::string(formula)});
}

void set_columns(Request& request, Text text) {
  const std::vector<Text> names = parse_list(text);
  request.table.columns.assign(names.begin(), names.end());
}

void set_format(Request& request, Text text) {
  using results::TableFormat;
  if (text != "text" && text != "markdown" && text != "latex")
    reject(text, "text, markdown or latex");
  request.table.format = text == "latex"      ? TableFormat::latex
                         : text == "markdown" ? TableFormat::markdown
                                              : TableFormat::text;
}

void set_side(Request& request, Text text) {
  const auto [name, side] = parse_assignment(text);
  request.options.domain[name] = parse_side(side);
}

// A simulation takes the first few, and a portrait also those of the domain.
constexpr std::size_t simulation_option_count = 5;
constexpr std::size_t portrait_option_count = 7;

constexpr std::array model_table{
    Option{"set", "NAME=VALUE", "a parameter or an initial value; repeatable", set_value},
    Option{"from", "FOLDER:LABEL", "the parameters and the state of a stored point",
           [](Request& request, Text text) { request.from = text; }},
    Option{"observe", "NAME=FORMULA", "one more observable; repeatable", add_observable},
    Option{"freeze", "NAME", "hold a variable at its initial value; repeatable",
           [](Request& request, Text text) { request.options.frozen.emplace_back(text); }},
    Option{"ignore-events", nullptr, "leave out the model's events",
           [](Request& request, Text) { request.options.ignore_events = true; }},
    Option{"nonnegative", nullptr,
           "the lower bound 0 for each variable that the flow cannot take below it",
           [](Request& request, Text) { request.options.nonnegative = true; }},
    Option{"domain", "NAME=LO:HI", "the bounds of one variable, which may be inf; repeatable",
           set_side},
    Option{"parameter", "NAME", "the parameter to vary, or a variable to freeze and vary",
           [](Request& request, Text text) { request.options.parameter = text; }},
    Option{"range", "LO:HI", "where to vary it (default: from a fifth to five times its value)",
           [](Request& request, Text text) { request.options.range = parse_range(text); }},
    Option{"scale", "NAME",
           "of the search and the axis: linear, or log (default over three decades)", set_scale},
    Option{"second", "NAME=LO:HI", "also follow every bifurcation in this second parameter",
           [](Request& request, Text text) {
             const auto [name, range] = parse_assignment(text);
             request.options.second = {name, parse_range(range)};
           }},
    Option{"measure", "NAME=FORMULA", "one more measure, such as rate=1/period(); repeatable",
           add_measure},
    Option{
        "report", "NAME=V[,V...]",
        "list every solution at these values of a parameter, a measure or the period; repeatable",
        add_reports},
};

constexpr std::array method_table{
    Option{"tolerance", "T",
           "the error sought in each special point, as a share of the range's width (default 1e-9)",
           [](Request& request, Text text) { request.options.tolerance = parse_number(text); }},
    Option{"method", "NAME", "how cycles are solved: collocation (default) or shooting",
           set_method},
    Option{"effort", "E", "how much work to do, for the search and for long branches (default 1)",
           [](Request& request, Text text) { request.options.effort = parse_number(text); }},
    Option{"no-search", nullptr, "only what is connected to the solution found from `initial`",
           [](Request& request, Text) { request.options.search = false; }},
    Option{"no-cycles", nullptr, "follow equilibria only",
           [](Request& request, Text) { request.options.cycles = false; }},
    Option{"no-symmetry", nullptr, "compute each mirror image by itself",
           [](Request& request, Text) { request.options.symmetry = false; }},
    Option{"max-doublings", "N", "levels of a period-doubling cascade to follow (default 4)",
           [](Request& request, Text text) { request.options.max_doublings = parse_count(text); }},
    threads_option,
};

constexpr std::array result_table{
    Option{
        "out", "FOLDER",
        "where to write, in place of any earlier result (default: the model file's stem and .out)",
        set_folder},
    Option{"no-plots", nullptr, "write data only",
           [](Request& request, Text) { request.plots = figures::Plots::left_out; }},
    Option{"json", nullptr, "print result.json instead of the table",
           [](Request& request, Text) { request.json = true; }},
    Option{"sensitivity", nullptr, "also find how each point moves with every parameter",
           [](Request& request, Text) { request.options.sensitivity = true; }},
    Option{"all", nullptr, "print every point, and not only the 40 that tell the most",
           [](Request& request, Text) { request.table.shows_all = true; }},
    Option{"columns", "NAME[,NAME...]", "the columns of the table, in this order", set_columns},
    Option{"format", "NAME", "of the tables: text (default), markdown or latex", set_format},
    Option{"trace", "FILE", "write a CSV row for each step, refusal and candidate point",
           [](Request& request, Text text) {
             if (text.empty()) reject(text, "a file");
             request.trace = text;
           }},
};

}  // namespace

constinit const OptionGroup model_options{"Model (these win over the file)", model_table};
constinit const OptionGroup value_options{"Model",
                                          std::span(model_table).first(simulation_option_count)};
constinit const OptionGroup state_space_options{
    "Model", std::span(model_table).first(portrait_option_count)};
constinit const OptionGroup method_options{"Computation", method_table};
constinit const OptionGroup result_options{"Result", result_table};

}  // namespace furca::cli
