#include "ngspice-glue/capture/live_circuit.h"

#include <span>
#include <utility>

#include "ngspice-glue/cards/loaded_deck.h"

namespace ngfault::glue {
namespace {

std::optional<int> FindParameter(const abi::Parameter* table, const int* count,
                                 std::string_view keyword) {
  for (const abi::Parameter& parameter : std::span(table, count ? *count : 0)) {
    if ((parameter.type & abi::Parameter::kAskable) && parameter.keyword == keyword) {
      return parameter.id;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<LiveInstance> LiveCircuit::Instances() const {
  std::vector<LiveInstance> instances;
  abi::Model** models_by_type = At<abi::Model**>(0);
  for (int i = 0; i < layout_.simulator->device_type_count; ++i) {
    abi::DeviceType* type = layout_.simulator->device_types[i];
    for (abi::Model* model = type ? models_by_type[i] : nullptr; model; model = model->next) {
      for (abi::Instance* instance = model->instances; instance; instance = instance->next) {
        if (instance->model != model) throw LayoutError("a device is not where its model says");
        instances.push_back({type, instance});
      }
    }
  }
  return instances;
}

abi::Matrix& LiveCircuit::Matrix() const {
  void* matrix = At<void*>(layout_.matrix);
  if (matrix && layout_.matrix_is_wrapped) matrix = abi::Field<void*>(matrix, 0);
  if (!matrix || static_cast<abi::Matrix*>(matrix)->id != abi::Matrix::kId) {
    throw LayoutError("the matrix is not Sparse 1.3's");
  }
  return *static_cast<abi::Matrix*>(matrix);
}

double LiveCircuit::ShuntConductance() const {
  void* options = At<void*>(layout_.xspice_options);
  const bool enabled = abi::Field<int>(options, layout_.shunt_conductance - sizeof(double)) != 0;
  return enabled ? abi::Field<double>(options, layout_.shunt_conductance) : 0;
}

void LiveCircuit::LoadAc(const LiveInstance& instance) const {
  const auto load = abi::Field<abi::LoadFunction>(instance.type, layout_.ac_load);
  if (!load) return;
  // The function walks all models and instances of its type, so the lists are cut down to one.
  abi::Model& model = *instance.record->model;
  abi::Model* const next_model = std::exchange(model.next, nullptr);
  abi::Instance* const first_instance = std::exchange(model.instances, instance.record);
  abi::Instance* const next_instance = std::exchange(instance.record->next, nullptr);
  const int status = load(&model, ckt_);
  instance.record->next = next_instance;
  model.instances = first_instance;
  model.next = next_model;
  if (status != 0) throw Error("ngspice has no AC model for " + UserName(instance.record->name));
}

std::optional<abi::Value> LiveCircuit::Ask(const LiveInstance& instance,
                                           std::string_view keyword) const {
  const auto id = FindParameter(instance.type->instance_parameters,
                                instance.type->instance_parameter_count, keyword);
  abi::Value value{.whole = {}};
  if (!id || layout_.simulator->ask_instance(ckt_, instance.record, *id, &value, nullptr) != 0) {
    return std::nullopt;
  }
  return value;
}

std::optional<abi::Value> LiveCircuit::AskModel(const LiveInstance& instance,
                                                std::string_view keyword) const {
  const auto id =
      FindParameter(instance.type->model_parameters, instance.type->model_parameter_count, keyword);
  abi::Value value{.whole = {}};
  if (!id ||
      layout_.simulator->ask_model(ckt_, instance.record->model, *id, &value, nullptr) != 0) {
    return std::nullopt;
  }
  return value;
}

}  // namespace ngfault::glue
