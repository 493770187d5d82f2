#pragma once

#include "plugin/report/campaign_report.h"
#include "plugin/report/text_stream.h"

namespace ngfault::plugin {

// docs/results.md lists the fields.
void WriteJson(const CampaignReport& report, TextStream& out);

}  // namespace ngfault::plugin
