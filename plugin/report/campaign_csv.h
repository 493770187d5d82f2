#pragma once

#include "plugin/report/campaign_report.h"
#include "plugin/report/text_stream.h"

namespace ngfault::plugin {

// One row per circuit (the good one, then each fault), output and frequency. A DC value has
// frequency 0 and no phase.
void WriteCsv(const CampaignReport& report, TextStream& out);

}  // namespace ngfault::plugin
