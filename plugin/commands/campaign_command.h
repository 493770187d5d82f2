// The course that `worstcase` and `faultsim` share: card, circuit, campaign, reports.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ngspice-glue/host.h"
#include "plugin/report/campaign_report.h"
#include "plugin/report/json_writer.h"
#include "plugin/report/result_files.h"
#include "plugin/store/shards.h"
#include "plugin/syntax/analysis_card.h"
#include "plugin/syntax/split_options.h"

namespace ngfault::plugin {

struct CampaignRequest {
  ReportOptions report;
  CampaignOptions options;
  std::optional<SampleOptions> sample;
  SplitOptions split;
  Measurements measurements;
  // If set, it gives the outputs in place of those that `measurements` names.
  std::function<std::vector<Output>(const Circuit&)> find_outputs;
};

// What sets one of them apart.
struct CampaignCommand {
  bool has_faults = false;
  std::function<std::string(const CampaignReport&)> summarize;
};

void RunCampaignCommand(glue::Host& host, const glue::Card& card, const CampaignCommand& command);

// The campaign of `faultsim`, for an analysis that builds on it. It takes no shard or journal.
[[nodiscard]] Outcome SimulateFaults(glue::Host& host, const glue::Card& card,
                                     const CampaignRequest& request, const Monitor& monitor);

// Leaves all but the summary: warnings, files, plot and variables. `more_json` may add members.
void Deliver(glue::Host& host, const CampaignReport& report, ResultFiles& files,
             const std::function<void(JsonWriter&)>& more_json = {});

}  // namespace ngfault::plugin
