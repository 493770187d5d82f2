// What analyses have in common: `OUTPUTS SWEEP` and their options.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algorithms/faults/campaign.h"
#include "plugin/syntax/arguments.h"
#include "plugin/syntax/sweep.h"

namespace ngfault::plugin {

// `v(a)`, `v(a,b)` or `i(part)`, not yet looked up in a circuit.
struct OutputName {
  enum class Quantity { kVoltage, kCurrent };
  std::string text;
  Quantity quantity = Quantity::kVoltage;
  std::string first;
  std::string second;  // Empty but in v(a,b).
};

struct Measurements {
  std::vector<OutputName> outputs;  // Each once.
  std::vector<double> frequencies;
};

[[nodiscard]] Measurements ParseMeasurements(std::span<const std::string> words,
                                             const SweepRules& rules);

struct ReportOptions {
  std::optional<std::string> json;
  std::optional<std::string> csv;
  bool quiet = false;
};

[[nodiscard]] ReportOptions TakeReportOptions(Arguments& arguments);

// Unset if the card does not say.
[[nodiscard]] std::optional<Bias> TakeBias(Arguments& arguments);

[[nodiscard]] CampaignOptions TakeCampaignOptions(Arguments& arguments);

}  // namespace ngfault::plugin
