#include "ngspice-glue/capture/device_details.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "ngspice-glue/capture/device_region.h"
#include "ngspice-glue/capture/device_types.h"
#include "ngspice-glue/cards/loaded_deck.h"

namespace ngfault::glue {
namespace {

// The conductance of a two-terminal stamp; 0 if both terminals are one node.
double Conductance(const Device& device) {
  for (const StampEntry& entry : device.stamp) {
    if (entry.row == entry.column) return entry.g;
  }
  return 0;
}

std::vector<std::string> TerminalNames(DeviceKind kind) {
  switch (kind) {
    using enum DeviceKind;
    case kDiode:
      return {"a", "k"};
    case kBjt:
      return {"c", "b", "e", "s"};
    case kJfet:
    case kVdmos:
      return {"d", "g", "s"};
    case kMosfet:
      return {"d", "g", "s", "b"};
    default:
      return {};
  }
}

class Describer {
 public:
  Describer(const LiveCircuit& circuit, const Equations& equations, const LiveInstance& instance,
            std::span<const double> operating_point, Device& device)
      : circuit_(circuit),
        equations_(equations),
        instance_(instance),
        operating_point_(operating_point),
        device_(device) {}

  void Describe(const TypeTraits& traits, const DeckOutline& outline) {
    device_.name = UserName(instance_.record->name);
    device_.kind = traits.kind;
    device_.linear = traits.linear;
    device_.branch = equations_.BranchOf(instance_.record->name);
    ReadTerminals(traits.terminals);
    NameTerminals(outline);
    ReadValue();
    device_.region = RegionOf(circuit_, instance_, device_.kind);
    // `.option cshunt` makes these. They are no parts, and must not match `c*`.
    if (device_.name.starts_with("capac") && device_.name.ends_with("shunt")) {
      device_.name = "option:" + device_.name;
      device_.kind = DeviceKind::kOther;
    }
  }

 private:
  void ReadTerminals(int most) {
    // XSPICE blocks keep their ports elsewhere, and declare no terminals.
    const int count = instance_.type->terminal_count ? *instance_.type->terminal_count : 0;
    const auto* numbers = instance_.nodes();
    device_.terminals.reserve(std::min(count, most));
    // An optional terminal that was left out is -1.
    for (int i = 0; i < std::min(count, most) && equations_.IsNode(numbers[i]); ++i) {
      device_.terminals.push_back(equations_.FromNumber(numbers[i]));
    }
  }

  void NameTerminals(const DeckOutline& outline) {
    constexpr std::size_t kSubstrate = 3;
    if (device_.kind == DeviceKind::kBjt && device_.terminals.size() > kSubstrate &&
        instance_.nodes()[kSubstrate] == 0 && !outline.grounded_substrates.contains(device_.name)) {
      device_.terminals.pop_back();
    }
    device_.terminal_names = TerminalNames(device_.kind);
    if (!device_.terminal_names.empty()) device_.terminal_names.resize(device_.terminals.size());
  }

  void ReadValue() {
    const Layout& layout = circuit_.layout();
    switch (device_.kind) {
      using enum DeviceKind;
      case kResistor: {
        device_.value = Ask("resistance").real;
        const double g = Conductance(device_);
        if (g != 0 && g != 1 / device_.value) device_.ac_scale = g * device_.value;
        device_.dc_scale = device_.ac_scale * (Ask("ac").real / device_.value);
        return;
      }
      case kCapacitor:  // ngspice's answer includes m= for a capacitor, but not for an inductor.
        SetScaled(Given(layout.given_capacitance), Ask("capacitance").real,
                  circuit_.Multiplier(instance_));
        break;
      case kInductor:
        SetScaled(Given(layout.given_inductance),
                  Ask("inductance").real / circuit_.Multiplier(instance_),
                  1 / circuit_.Multiplier(instance_));
        break;
      case kCoupling:  // Asked for k, ngspice gives the mutual inductance.
        device_.value = Given(layout.given_coupling);
        device_.ac_scale = device_.value != 0 ? Ask("k").real / device_.value : 0;
        device_.sensed = {Sensed("inductor1"), Sensed("inductor2")};
        break;
      case kCccs:
      case kCcvs:
        device_.sensed = {Sensed("control")};
        [[fallthrough]];
      case kVccs:
      case kVcvs:
        device_.ac_scale = circuit_.Multiplier(instance_);
        device_.value = Ask("gain").real / device_.ac_scale;
        break;
      case kVoltageSource:
      case kCurrentSource:
        device_.ac_scale = circuit_.Multiplier(instance_);
        device_.value = SourceValue();
        break;
      default:
        break;
    }
    device_.dc_scale = device_.ac_scale;
  }

  // Without a DC value, a source follows its function of time, and only the solution tells.
  [[nodiscard]] double SourceValue() const {
    const double dc = Ask("dc").real;
    if (dc != 0 || Ask("function").integer == 0) return dc;
    if (device_.kind == DeviceKind::kCurrentSource)
      return Ask("current").real / circuit_.Multiplier(instance_);
    const auto voltage = [&](Unknown node) { return node == kGround ? 0 : operating_point_[node]; };
    const double plus = voltage(device_.terminals[0]);
    const double across = plus - voltage(device_.terminals[1]);
    constexpr double kRounding = 1e-12;
    return std::abs(across) > kRounding * std::abs(plus) ? across : 0;
  }

  // A value that comes from the model was not given; then only the multiplier is told apart.
  void SetScaled(double given, double effective, double multiplier) {
    device_.value = given != 0 ? given : effective / multiplier;
    device_.ac_scale = given != 0 ? effective / given : multiplier;
  }

  [[nodiscard]] abi::Value Ask(std::string_view keyword) const {
    if (const auto value = circuit_.Ask(instance_, keyword)) return *value;
    throw LayoutError(fmt::format("{} does not tell its '{}'", device_.name, keyword));
  }

  [[nodiscard]] double Given(std::size_t offset) const {
    return abi::Field<double>(instance_.record, offset);
  }

  [[nodiscard]] Unknown Sensed(std::string_view keyword) const {
    return equations_.BranchOf(Ask(keyword).name);
  }

  const LiveCircuit& circuit_;
  const Equations& equations_;
  const LiveInstance& instance_;
  std::span<const double> operating_point_;
  Device& device_;
};

// A coupling of 0 does not show what it would be multiplied by.
void ScaleZeroCouplings(std::span<Device> devices) {
  for (Device& coupling : devices) {
    if (coupling.kind != DeviceKind::kCoupling || coupling.value != 0) continue;
    coupling.ac_scale = 1;
    for (const Device& inductor : devices) {
      if (inductor.kind == DeviceKind::kInductor &&
          std::ranges::count(coupling.sensed, inductor.branch) > 0) {
        coupling.ac_scale *= std::sqrt(std::abs(inductor.value * inductor.ac_scale));
      }
    }
    coupling.dc_scale = coupling.ac_scale;
  }
}

}  // namespace

void DescribeDevices(const LiveCircuit& circuit, const Equations& equations,
                     std::span<const LiveInstance> instances,
                     std::span<const double> operating_point, const DeckOutline& outline,
                     std::span<Device> devices) {
  TypeTraits traits;
  for (std::size_t i = 0; i < instances.size(); ++i) {
    if (i == 0 || instances[i].type != instances[i - 1].type) {
      traits = TraitsOf(instances[i].type->name);
    }
    Describer(circuit, equations, instances[i], operating_point, devices[i])
        .Describe(traits, outline);
  }
  ScaleZeroCouplings(devices);
}

void AddSubcircuits(const DeckOutline& outline, Circuit& circuit) {
  if (outline.subcircuits.empty()) return;
  std::unordered_map<std::string_view, Unknown> nodes{{"0", kGround}};
  for (Unknown i = 0; i < std::ssize(circuit.unknowns); ++i) nodes[circuit.unknowns[i].name] = i;
  for (const auto& [name, subcircuit] : outline.subcircuits) {
    Device& device = circuit.devices.emplace_back();
    device.name = name;
    device.kind = DeviceKind::kSubcircuit;
    device.linear = true;
    for (const Subcircuit::Pin& pin : subcircuit.pins) {
      const auto node = nodes.find(pin.node);
      if (node == nodes.end()) continue;
      device.terminals.push_back(node->second);
      device.terminal_names.push_back(pin.name);
    }
  }
}

bool IsWronglyOpenSwitch(const LiveCircuit& circuit, const LiveInstance& instance,
                         const Device& device, std::span<const double> operating_point) {
  if (instance.type->name != std::string_view("Switch") || device.terminals.size() != 4) {
    return false;
  }
  const auto model = [&](std::string_view keyword) {
    const auto value = circuit.AskModel(instance, keyword);
    return value ? value->real : NAN;
  };
  const auto voltage = [&](Unknown node) { return node == kGround ? 0 : operating_point[node]; };
  const double control = voltage(device.terminals[2]) - voltage(device.terminals[3]);
  return control > model("vt") + std::abs(model("vh")) && model("gon") != model("goff") &&
         Conductance(device) == model("goff");
}

}  // namespace ngfault::glue
