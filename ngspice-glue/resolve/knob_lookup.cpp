#include "ngspice-glue/resolve/knob_lookup.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "ngspice-glue/cards/loaded_deck.h"
#include "ngspice-glue/text.h"

namespace ngfault::glue {
namespace {

// ngspice's "x1:qn" as users write it: "x1.qn".
std::string ModelName(std::string_view name) {
  std::string plain(name);
  std::ranges::replace(plain, ':', '.');
  return plain;
}

std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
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
  const std::size_t bracket = name.rfind('[');
  if (bracket == name.npos || !name.ends_with(']')) {
    throw Error(name + " is not of the form @name[parameter]");
  }
  const std::string owner = name.substr(1, bracket - 1);
  const std::string keyword = name.substr(bracket + 1, name.size() - bracket - 2);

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
                            NearMatches(owner, known)));
  }
  std::string hint = NearMatches(name, known);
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

std::string NearMatches(std::string_view name, std::span<const std::string> known) {
  constexpr std::size_t kFarthest = 2, kMost = 3;
  std::set<std::pair<std::size_t, std::string_view>> near;
  for (const std::string& each : known) {
    const std::size_t distance = EditDistance(name, each);
    if (distance <= kFarthest || each.ends_with(fmt::format(".{}", name)))
      near.emplace(distance, each);
  }
  std::vector<std::string_view> best;
  for (const auto& [distance, each] : near) {
    if (distance == near.begin()->first && best.size() < kMost) best.push_back(each);
  }
  return best.empty() ? "" : fmt::format("; did you mean {}?", fmt::join(best, " or "));
}

}  // namespace ngfault::glue
