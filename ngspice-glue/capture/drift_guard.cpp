#include "ngspice-glue/capture/drift_guard.h"

#include <malloc.h>

#include <span>

#include "ngspice-glue/attach/override.h"

namespace ngfault::glue {
namespace {

struct Drifter {
  std::string_view type;
  bool of_model;
  std::string_view keyword;
};

constexpr Drifter kDrifters[] = {{"Diode", false, "area"},   {"Diode", false, "pj"},
                                 {"BSIM3v32", false, "l"},   {"BSIM3v32", true, "cj"},
                                 {"BSIM3v32", true, "cjsw"}, {"BSIM3v32", true, "cjswg"},
                                 {"HFET1", true, "vto"}};

// The field whose change shows in ngspice's answer. Null for 0, which cannot drift.
double* FindField(const LiveCircuit& circuit, const LiveInstance& instance, const Drifter& what) {
  const auto ask = [&] {
    const auto value = what.of_model ? circuit.AskModel(instance, what.keyword)
                                     : circuit.Ask(instance, what.keyword);
    return value ? value->real : 0;
  };
  const double value = ask();
  if (value == 0) return nullptr;
  void* record = what.of_model ? static_cast<void*>(instance.record->model) : instance.record;
  for (double& field :
       std::span(static_cast<double*>(record), malloc_usable_size(record) / sizeof(double))) {
    // The answer may include a factor, such as `lmlt`. No pointer comes this close.
    if (const double ratio = field / value; !(ratio > 0.01 && ratio < 100)) continue;
    const Override probe(field, 2 * field);
    if (ask() != value) return &field;
  }
  return nullptr;
}

}  // namespace

DriftGuard::DriftGuard(const LiveCircuit& circuit) {
  const abi::Model* previous = nullptr;
  for (const LiveInstance& instance : circuit.Instances()) {
    const bool new_model =
        std::exchange(previous, instance.record->model) != instance.record->model;
    const std::string_view type = instance.type->name;
    for (const Drifter& drifter : kDrifters) {
      if (drifter.type != type || (drifter.of_model && !new_model)) continue;
      if (double* field = FindField(circuit, instance, drifter)) saved_.emplace_back(field, *field);
    }
  }
}

DriftGuard::~DriftGuard() {
  for (const auto& [field, value] : saved_) *field = value;
}

}  // namespace ngfault::glue
