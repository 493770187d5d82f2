// The course that `worstcase` and `faultsim` share: card, circuit, campaign, reports.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "ngspice-glue/host.h"
#include "plugin/report/campaign_report.h"
#include "plugin/resolve/fault_list.h"
#include "plugin/resolve/notes.h"
#include "plugin/resolve/part_selector.h"

namespace ngfault::plugin {

// What sets one of them apart.
struct CampaignCommand {
  // Empty for an analysis of the good circuit alone.
  std::function<FaultList(PartSelector&, std::span<const glue::Card> declarations, Notes&)>
      list_faults;
  std::function<std::string(const CampaignReport&)> summarize;
};

void RunCampaignCommand(glue::Host& host, const glue::Card& card, const CampaignCommand& command);

}  // namespace ngfault::plugin
