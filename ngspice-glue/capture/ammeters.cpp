#include "ngspice-glue/capture/ammeters.h"

#include <fmt/core.h>

#include <cstring>

namespace ngfault::glue {
namespace {

void RenameIfAmmeter(abi::Instance& source) {
  const std::string_view name = source.name;
  // A behavioural source finds those for a power by the address of their name, which must stay.
  if (name.starts_with('v') || name.starts_with("tap:") || name.starts_with("fault:") ||
      name.starts_with("option:") || MeasuresPower(name)) {
    return;
  }
  source.name = strdup(fmt::format("option:probe:{}", name).c_str());  // Lasts as the child does.
}

}  // namespace

bool MeasuresPower(std::string_view name) { return name.find(":probe_int_") != name.npos; }

void RenameAmmeters(const LiveCircuit& circuit) {
  const abi::Simulator& simulator = *circuit.layout().simulator;
  for (int i = 0; i < simulator.device_type_count; ++i) {
    const abi::DeviceType* type = simulator.device_types[i];
    abi::Model* model = type ? circuit.first_model(i) : nullptr;
    if (!model || type->name != std::string_view("Vsource")) continue;
    for (; model; model = model->next) {
      for (abi::Instance* each = model->instances; each; each = each->next) RenameIfAmmeter(*each);
    }
  }
}

}  // namespace ngfault::glue
