#include "algorithms/diagnosis/measurement.h"

#include <algorithm>

namespace ngfault {

std::vector<Drive> DrivesOf(const Circuit& circuit, std::optional<std::size_t> source) {
  std::vector<Drive> drives;
  if (!source) {
    for (const Device& device : circuit.devices) {
      drives.insert(drives.end(), device.drives.begin(), device.drives.end());
    }
    return drives;
  }
  const Device& device = circuit.devices[*source];
  if (std::ranges::any_of(device.drives, [](const Drive& drive) { return drive.value != 0.0; })) {
    return device.drives;
  }
  if (device.branch != kGround) return {{device.branch, 1}};
  for (const auto& [terminal, sign] : {std::pair(0, -1.0), {1, 1.0}}) {
    if (device.terminals.at(terminal) == kGround) continue;
    drives.push_back({device.terminals[terminal], sign * device.dc_scale});
  }
  return drives;
}

}  // namespace ngfault
