#pragma once

#include <cstddef>
#include <span>

#include "algorithms/faults/campaign.h"
#include "algorithms/faults/test_plan.h"

namespace ngfault {

// Runs a campaign on the circuit's one set of equations: it is linear, or its bias is frozen.
// Fills in `result.good`, and the listed ones of `result.faults`, by the points of `plan`.
void RunOnPorts(const Circuit& circuit, const Campaign& campaign, const TestPlan& plan,
                std::span<const std::size_t> faults, const Monitor& monitor,
                CampaignResult& result);

}  // namespace ngfault
