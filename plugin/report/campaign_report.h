// All that the reports of `worstcase` and `faultsim` are made from.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include "algorithms/faults/campaign.h"

namespace ngfault::plugin {

struct CampaignReport {
  std::string_view analysis;  // The command's name.
  const Circuit& circuit;
  const Campaign& campaign;
  const CampaignResult& result;

  [[nodiscard]] bool has_faults() const { return !campaign.faults.empty(); }
  [[nodiscard]] std::size_t Count(Verdict verdict) const;
  // The device behind Tolerances::parts[part].
  [[nodiscard]] const Device& TolerancedPart(std::size_t part) const {
    return circuit.devices[campaign.tolerances.parts[part].device];
  }
};

// The resistances that a campaign's opens, and its shorts and bridges, have: sorted, each once.
struct FaultModels {
  std::vector<double> ropen;
  std::vector<double> rshort;
};

[[nodiscard]] FaultModels FaultModelsOf(const Campaign& campaign);

inline constexpr std::array kVerdicts{Verdict::kDetected, Verdict::kEscapes, Verdict::kUndecided,
                                      Verdict::kFailed};

// The words of the user's interface.
[[nodiscard]] std::string_view Name(Verdict verdict);
[[nodiscard]] std::string_view Name(Guarantee guarantee);
[[nodiscard]] std::string_view Name(Edge edge);

}  // namespace ngfault::plugin
