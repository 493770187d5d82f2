#include "ngspice-glue/capture/device_region.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ngfault::glue {
namespace {

// A junction counts as on from this slope, which serves any material and breakdown too. It is
// 2.6 nA at room temperature. Of a transistor's emitter junction we see only the base's share.
constexpr double kOnSiemens = 1e-7;
constexpr double kBaseOnSiemens = 1e-9;

// ngspice reports voltages as if each device were n-type. What is not reported is NaN.
class Regions {
 public:
  Regions(const LiveCircuit& circuit, const LiveInstance& instance)
      : circuit_(circuit), instance_(instance) {}

  [[nodiscard]] std::string_view Diode() const {
    const double slope = Ask("gd");
    if (std::isnan(slope)) return "";
    return slope > kOnSiemens ? "conducting" : "off";
  }

  [[nodiscard]] std::string_view Bipolar() const {
    const double vbe = Ask("vbe"), vbc = Ask("vbc"), gpi = Ask("gpi"), gmu = Ask("gmu");
    if (std::isnan(vbe + vbc + gpi + gmu)) return "";
    const bool collector_on = vbc > 0 && std::abs(gmu) > kOnSiemens;
    if (vbe > 0 && std::abs(gpi) > kBaseOnSiemens) return collector_on ? "saturated" : "active";
    return collector_on ? "reversed" : "off";
  }

  [[nodiscard]] std::string_view Junction() const {
    const double vgs = Ask("vgs"), vgd = Ask("vgd");
    const double threshold = Real(circuit_.AskModel(instance_, "vto"));
    if (std::isnan(vgs + vgd + threshold)) return "";
    if (std::max(vgs, vgd) <= threshold) return "off";
    return std::min(vgs, vgd) <= threshold ? "saturated" : "linear";
  }

  [[nodiscard]] std::string_view Mos() const {
    double threshold = Ask("vth");
    if (std::isnan(threshold)) threshold = Ask("von") * Polarity();  // This one has its true sign.
    const double vds = Ask("vds");
    const double overdrive = Ask("vgs") - std::min(vds, 0.0) - threshold;
    if (std::isnan(overdrive + vds)) return "";
    if (overdrive <= 0) return "off";
    const double vdsat = std::abs(Ask("vdsat"));
    return std::abs(vds) < (std::isnan(vdsat) ? overdrive : vdsat) ? "linear" : "saturated";
  }

 private:
  static double Real(std::optional<abi::Value> value) { return value ? value->real : NAN; }

  [[nodiscard]] double Ask(std::string_view keyword) const {
    return Real(circuit_.Ask(instance_, keyword));
  }

  [[nodiscard]] double Polarity() const {
    if (!FindParameter(ModelParameters(*instance_.type), "type", abi::Parameter::kString))
      return NAN;
    const auto type = circuit_.AskModel(instance_, "type");
    if (!type || !type->name) return NAN;
    return std::string_view(type->name).find('p') == std::string_view::npos ? 1 : -1;
  }

  const LiveCircuit& circuit_;
  const LiveInstance& instance_;
};

}  // namespace

std::string_view RegionOf(const LiveCircuit& circuit, const LiveInstance& instance,
                          DeviceKind kind) {
  const Regions regions(circuit, instance);
  switch (kind) {
    using enum DeviceKind;
    case kDiode:
      return regions.Diode();
    case kBjt:
      return regions.Bipolar();
    case kJfet:
      return regions.Junction();
    case kMosfet:
    case kVdmos:
      return regions.Mos();
    default:
      return "";
  }
}

}  // namespace ngfault::glue
