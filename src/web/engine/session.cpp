#include "web/engine/session.hpp"

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "expr/spelling.hpp"
#include "results/json_writer.hpp"

namespace furca::web {
namespace {

const cli::Option& option_for(const cli::Command& command, const std::string& word) {
  for (const cli::OptionGroup& group : command.groups) {
    for (const cli::Option& option : group.options) {
      if (word == std::string("--") + option.name) return option;
    }
  }
  throw InputError("unknown option " + expr::quote(word));
}

/// The words are the command, the model, and then the options.
cli::Request request_in(const cli::Command& command, const std::vector<std::string>& words) {
  cli::Request request{.input = words.at(1)};
  for (std::size_t k = 2; k < words.size(); ++k) {
    if (words[k] == "--no-second") {
      request.options.second.emplace();
      continue;
    }
    const cli::Option& option = option_for(command, words[k]);
    try {
      option.apply(request, option.value != nullptr ? words.at(++k) : "");
    } catch (const InputError& error) {
      throw InputError(std::string(option.name).append(": ").append(error.what()));
    }
  }
  request.options.threads = 1;
  return request;
}

std::string description_of(const cli::Request& request) {
  const Model model = Model::from_file(request.input);
  const model::Definition& definition = definition_of(model);
  results::JsonWriter json;
  const auto write_value = [&](const std::string& name, std::optional<double> value) {
    json.object([&] {
      json.key("name").text(name);
      json.key("value").number(value);
    });
  };
  const auto write_variation = [&](std::string_view key, const auto& variation) {
    if (!variation || variation->has_default_range) return;
    json.key(key).object([&] {
      json.key("name").text(definition.name_of(*variation));
      json.key("range").pair(variation->range.low, variation->range.high);
    });
  };
  json.object([&] {
    json.key("variables").array(definition.variables, [&](const model::Variable& variable) {
      write_value(variable.name, variable.initial);
    });
    json.key("parameters").array(definition.parameters, [&](const model::Parameter& parameter) {
      if (parameter.text.empty()) write_value(parameter.name, parameter.value);
    });
    if (definition.continuation) json.key("usual").text(definition.name_of(definition.varied()));
    write_variation("first", definition.continuation);
    write_variation("second", definition.second);
  });
  return std::move(json).finish();
}

std::string failure(std::string_view message) {
  results::JsonWriter json;
  json.object([&] { json.key("error").text(message); });
  return std::move(json).finish();
}

}  // namespace

std::string Session::value_for(const std::vector<std::string>& words) {
  const std::string& name = words.at(0);
  if (name == "describe") return description_of(request_in({}, words));
  if (name == "start") {
    const cli::Command run{
        .groups = {cli::model_options, cli::method_options, cli::result_options}};
    run_.reset();
    run_ = std::make_unique<LiveRun>(request_in(run, words), tell_);
    return "null";
  }
  for (const cli::Command& command :
       {cli::convert_command(), cli::simulate_command(), cli::portrait_command(),
        cli::basins_command(), cli::response_command()}) {
    if (command.name != name) continue;
    command.execute(request_in(command, words));
    return "null";
  }
  if (!run_) throw Error("no run has started");
  if (name == "step") return run_->step() ? "false" : "true";
  if (name == "result") return run_->result();
  if (name == "effects") return run_->effects();
  if (name != "store") throw InputError("unknown command " + expr::quote(name));
  run_->store(words.at(1));
  return "null";
}

std::string Session::answer(std::string_view question) {
  try {
    return R"({"value":)" + value_for(nlohmann::json::parse(question)) + '}';
  } catch (const std::bad_alloc&) {
    return failure("out of memory");
  } catch (const std::exception& error) {
    return failure(error.what());
  }
}

}  // namespace furca::web
