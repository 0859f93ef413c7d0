#include "web/engine/live_run.hpp"

#include <algorithm>
#include <utility>

#include "figures/report.hpp"
#include "formats/yaml/writer.hpp"
#include "model/configure.hpp"
#include "results/json_writer.hpp"
#include "results/model_summary.hpp"
#include "results/result_files.hpp"
#include "results/sensitivities.hpp"
#include "store/labels.hpp"

namespace furca::web {
namespace {

// By the first news a small diagram has its branches, so that it does not flicker under a slider.
constexpr std::chrono::milliseconds first_news{30};
constexpr std::chrono::milliseconds between_news{150};
// The work between two pieces of news, over that of making one.
constexpr int work_per_news = 10;
// Between two steps the page can replace the run.
constexpr std::chrono::milliseconds step_time{8};

/// A second parameter without a name stands for none, whatever the model says.
Model model_for(cli::Request& request) {
  Model model = Model::from_file(request.input);
  if (!request.options.second || !request.options.second->name.empty()) return model;
  request.options.second.reset();
  model::Definition definition = definition_of(model);
  definition.second.reset();
  return Model::from_yaml(formats::yaml::write(definition), definition.source);
}

model::Definition configured(const Model& model, const Options& options) {
  std::vector<std::string> also_in_the_diagram;
  return model::configure(definition_of(model), options, also_in_the_diagram);
}

}  // namespace

LiveRun::LiveRun(cli::Request request, Tell tell)
    : request_(std::move(request)),
      tell_(std::move(tell)),
      next_news_(Clock::now() + first_news),
      model_(model_for(request_)),
      as_run_(configured(model_, request_.options)) {
  computation_ =
      Computation(model_, options_with_news(), [this](const Change& change) { take(change); });
}

Options LiveRun::options_with_news() {
  Options options = request_.options;
  options.outlines = request_.plots == figures::Plots::drawn;
  options.on_progress = [this](const Progress& progress) {
    tell_if_due(progress.activity);
    return true;
  };
  return options;
}

void LiveRun::take(const Change& change) {
  // Without figures nothing is shown on the way.
  if (request_.plots != figures::Plots::drawn) return;
  if (change.branch != nullptr) branches_[change.id] = *change.branch;
  if (change.point != nullptr) points_[change.id] = *change.point;
  has_grown_ = !branches_.empty();
}

Diagram LiveRun::so_far() const {
  Diagram diagram = computation_.value().outline();
  for (const auto& [id, branch] : branches_) diagram.branches.push_back(branch);
  for (const auto& [id, point] : points_) {
    if (branches_.contains(point.branch)) diagram.points.push_back(point);
  }
  store::sort_and_label(diagram.points, diagram.range.high - diagram.range.low);
  return diagram;
}

void LiveRun::tell_if_due(const std::string& activity) {
  const Clock::time_point now = Clock::now();
  if (now < next_news_ || !computation_) return;
  results::JsonWriter json;
  json.text(activity);
  std::string news = R"({"activity":)" + std::move(json).finish();
  if (std::exchange(has_grown_, false)) news += R"(,"data":)" + figures::report_data(so_far(), "");
  tell_(news + '}');
  const Clock::duration pause = branches_.empty() ? first_news : between_news;
  next_news_ = now + std::max(pause, work_per_news * (Clock::now() - now));
}

bool LiveRun::step() {
  const Clock::time_point end = Clock::now() + step_time;
  while (computation_ && computation_->step()) {
    if (Clock::now() > end) return true;
  }
  if (computation_) diagram_ = std::exchange(computation_, std::nullopt).value().finish();
  return false;
}

const Diagram& LiveRun::finished() const {
  if (!diagram_) throw Error("the run is not over");
  return *diagram_;
}

std::string LiveRun::result() const {
  return figures::report_data(finished(), results::model_summary(as_run_, finished().angles));
}

std::string LiveRun::effects() const {
  std::vector<results::Effects> all;
  for (const SpecialPoint& point : finished().points)
    std::ranges::move(results::effects_at(finished(), point), std::back_inserter(all));
  results::JsonWriter json;
  json.objects(all, [&](const results::Effects& effects) {
    json.key("subject").text(effects.subject);
    json.key("isRelative").boolean(effects.is_relative);
    json.key("largest").objects(effects.largest, [&](const results::Effect& effect) {
      json.key("parameter").text(effect.parameter);
      json.key("percent").number(effect.percent);
    });
  });
  return std::move(json).finish();
}

void LiveRun::store(const std::filesystem::path& folder) const {
  std::vector<results::File> pictures;
  if (request_.plots == figures::Plots::drawn) {
    pictures =
        figures::result_pictures(finished(), results::model_summary(as_run_, finished().angles));
  }
  const std::string model_text = results::model_file(as_run_, request_.options);
  for (const results::File& file :
       results::result_files(finished(), model_text, std::move(pictures))) {
    std::filesystem::create_directories((folder / file.name).parent_path());
    results::write_new_file(folder / file.name, file.content);
  }
}

}  // namespace furca::web
