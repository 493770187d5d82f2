// Bands of the good circuit and of each fault, and a verdict for each fault.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algorithms/bands/band.h"
#include "algorithms/circuit/circuit.h"
#include "algorithms/circuit/fault.h"
#include "algorithms/circuit/tolerance.h"
#include "algorithms/faults/test.h"
#include "algorithms/faults/window.h"
#include "algorithms/support/monitor.h"

namespace ngfault {

enum class Guarantee { kProved, kLinearized, kEstimated };
enum class Verdict { kDetected, kEscapes, kUndecided, kFailed };
enum class Method { kStructured, kHansen };

struct CampaignOptions {
  Method method = Method::kStructured;
  Tester tester{};
  // A band is refined until it is at most 1 + gap times as wide as the attained one.
  double good_gap = 0.01;
  std::optional<double> fault_gap{};  // Unset: only as far as the verdict needs.
  unsigned threads = 0;               // 0: one per processor.
};

// Without faults, this is a worst-case analysis.
struct Campaign {
  Tolerances tolerances;
  std::vector<Output> outputs;
  std::vector<Fault> faults;
  CampaignOptions options;
};

struct GoodResult {
  Guarantee guarantee = Guarantee::kProved;
  ByTest<Band> bands;
  // The units that reach the inner edges, by Edge: a value for each of Tolerances::parts.
  ByTest<std::array<std::vector<double>, kEdges.size()>> edge_values;
};

struct FaultResult {
  Guarantee guarantee = Guarantee::kProved;
  Verdict verdict = Verdict::kUndecided;
  ByTest<Band> bands;  // Empty if it failed.
  // If detected: the first test that catches every unit alone or, where none does, tests that
  // catch every unit between them.
  std::vector<Test> caught_by;
  Unit witness;  // If it escapes: a unit that passes every test.
  // The witness lies outside a pass window, but by less than the tester's error.
  bool witness_is_marginal = false;
  std::string reason;  // Why it failed or stayed undecided.
};

struct CampaignResult {
  GoodResult good;
  std::vector<FaultResult> faults;  // As Campaign::faults.
  Range coverage{0, 0};             // By weight: from `detected` to all but `escapes`.
};

[[nodiscard]] Range CoverageOf(std::span<const Fault> faults, std::span<const FaultResult> results);

// Throws Error if the circuit is singular, if it does not reproduce Circuit::reference, or if a
// tolerance cannot apply to its part.
[[nodiscard]] CampaignResult RunCampaign(const Circuit& circuit, const Campaign& campaign,
                                         const Monitor& monitor);

}  // namespace ngfault
