#include "ngspice-glue/resolve/knob_lookup.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "algorithms/circuit/parameter_name.h"
#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/suggest.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

// ngspice's "x1:qn" as users write it: "x1.qn".
std::string ModelName(std::string_view name) {
  std::string plain(name);
  std::ranges::replace(plain, ':', '.');
  return plain;
}

}  // namespace

KnobLookup::KnobLookup(const LiveCircuit& circuit) : circuit_(circuit) {
  const abi::Model* previous = nullptr;
  for (const LiveInstance& instance : circuit.Instances()) {
    instances_[UserName(instance.record->name)] = instance;
    if (std::exchange(previous, instance.record->model) != instance.record->model) {
      models_[ModelName(previous->name)] = instance;
    }
  }
}

std::vector<Knob> KnobLookup::Find(const std::string& name) const {
  if (!name.starts_with('@')) {
    const auto instance = instances_.find(name);
    if (instance == instances_.end()) throw Error(name + " is not in the circuit");
    if (const auto knob = Knob::MainValue(circuit_, instance->second)) return {*knob};
    throw Error(name + " has no main value");
  }
  const ParameterName parts = SplitParameterName(name);
  const std::string owner(parts.owner);
  const std::string keyword(parts.field);

  std::vector<Knob> found;
  std::vector<std::string> known;
  const auto search = [&](const std::vector<Knob>& knobs) {
    const auto matches = [&](const Knob& knob) {
      return knob.is_real() && knob.keyword() == keyword;
    };
    if (const auto knob = std::ranges::find_if(knobs, matches); knob != knobs.end()) {
      return found.push_back(*knob);
    }
    for (const Knob& knob : knobs) {
      if (knob.is_real()) known.push_back(fmt::format("@{}[{}]", owner, knob.keyword()));
    }
  };
  const auto instance = instances_.find(UserName(owner));
  if (instance != instances_.end()) search(Knob::OfInstance(circuit_, instance->second));
  if (!found.empty()) return found;
  bool exists = instance != instances_.end();
  const std::string wanted = ModelName(owner);
  for (const auto& [model, user] : models_) {
    if (model != wanted && (wanted.empty() || BinFamily(model) != wanted)) continue;
    search(Knob::OfModel(circuit_, user));
    exists = true;
  }
  if (!found.empty()) return found;

  if (!exists) {
    for (const auto* names : {&instances_, &models_}) {
      for (const auto& each : *names) known.push_back(each.first);
    }
    throw Error(fmt::format("{}: there is no part or model '{}' in use{}", name, owner,
                            DidYouMean(owner, known)));
  }
  std::string hint = DidYouMean(name, known);
  if (instance != instances_.end() &&
      FindParameter(ModelParameters(*instance->second.type), keyword, abi::Parameter::kReal)) {
    hint = fmt::format("; did you mean @{}[{}]?", ModelName(instance->second.record->model->name),
                       keyword);
  }
  throw Error(fmt::format("{}: {} has no real parameter '{}' that can be both read and set{}", name,
                          owner, keyword, hint));
}

std::string_view BinFamily(std::string_view model) {
  const std::size_t dot = model.rfind('.');
  if (dot == model.npos || !std::ranges::all_of(model.substr(dot + 1), IsDigit)) return "";
  return model.substr(0, dot);
}

}  // namespace ngfault::glue
