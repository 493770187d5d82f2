#include "plugin/commands/campaign_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "algorithms/faults/equivalence.h"
#include "algorithms/faults/sampling.h"
#include "plugin/report/campaign_csv.h"
#include "plugin/report/campaign_json.h"
#include "plugin/report/campaign_plot.h"
#include "plugin/report/progress.h"
#include "plugin/report/result_files.h"
#include "plugin/report/warnings.h"
#include "plugin/resolve/limits.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/tolerances.h"
#include "plugin/syntax/analysis_card.h"

namespace ngfault::plugin {
namespace {

struct Request {
  ReportOptions report;
  CampaignOptions options;
  std::optional<SampleOptions> sample;
  Measurements measurements;
};

Request ParseRequest(glue::Host& host, const glue::Card& card, bool has_faults) {
  Arguments arguments(card.arguments);
  Request request;
  request.report = TakeReportOptions(arguments);
  request.options = TakeCampaignOptions(arguments);
  if (has_faults) request.sample = TakeSampleOptions(arguments);
  arguments.RejectUnknownOptions();
  request.measurements = ParseMeasurements(arguments.words(), {host.MajorVersion()});
  return request;
}

void RequireAcSource(const Circuit& circuit) {
  for (const Device& device : circuit.devices) {
    for (const Drive& drive : device.drives) {
      if (drive.value != Complex()) return;
    }
  }
  throw Error("the circuit has no AC source; give its input one, as in 'vin in 0 dc 0 ac 1'");
}

// All but the faults.
Campaign PlanCampaign(PartSelector& parts, const Request& request,
                      std::span<const glue::Card> declarations, Notes& notes) {
  Campaign campaign;
  campaign.options = request.options;
  campaign.measures_dc = request.measurements.measures_dc;
  campaign.tolerances = ResolveTolerances(parts, declarations, notes);
  for (const OutputName& name : request.measurements.outputs) {
    campaign.outputs.push_back(FindOutput(parts.circuit(), name));
  }
  campaign.limits = ResolveLimits(parts.circuit(), campaign, declarations, notes);
  return campaign;
}

// Puts the list, or a sample of it, into the campaign.
FaultSelection SelectFaults(FaultList list, const std::optional<SampleOptions>& sample,
                            Campaign& campaign) {
  FaultSelection selection;
  selection.excluded = std::move(list.excluded);
  selection.listed = list.faults.size();
  const SampleOptions options = sample.value_or(SampleOptions{.size = list.faults.size()});
  selection.seed = options.seed;
  selection.draws = DrawSample(list.faults, options.size, options.seed);
  for (const Draw& draw : selection.draws)
    campaign.faults.push_back(std::move(list.faults[draw.fault]));
  return selection;
}

// Of each set of equivalent faults, simulates the first and gives its result to all.
CampaignResult RunDistinct(glue::Host& host, const Circuit& circuit, const Campaign& campaign,
                           const FaultSelection& selection, const Monitor& monitor) {
  const std::vector<std::size_t>& first = selection.first_equivalents;
  Campaign distinct = campaign;
  distinct.faults.clear();
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] == i) distinct.faults.push_back(campaign.faults[i]);
  }
  CampaignResult result = RunCampaign(circuit, distinct, monitor, host.SimulatorFor(circuit).get());

  std::vector<FaultResult> all(first.size());
  for (std::size_t i = 0, next = 0; i < first.size(); ++i) {
    if (first[i] == i) {
      all[i] = std::move(result.faults[next++]);
    } else {
      all[i] = all[first[i]];
    }
  }
  result.faults = std::move(all);
  result.coverage = EstimateCoverage(selection.draws, result.faults).coverage;
  return result;
}

}  // namespace

void RunCampaignCommand(glue::Host& host, const glue::Card& card, const CampaignCommand& command) {
  const Request request = ParseRequest(host, card, command.list_faults != nullptr);
  const bool quiet = request.report.quiet;
  const Monitor monitor = MakeMonitor(host, card.name, quiet);
  ResultFiles files(request.report);

  const std::vector<glue::Card> declarations = host.Declarations();
  Circuit circuit = host.Capture(request.measurements.frequencies);
  Notes notes;
  PartSelector parts(circuit, host);
  Campaign campaign = PlanCampaign(parts, request, declarations, notes);
  FaultSelection selection;
  if (command.list_faults) {
    selection =
        SelectFaults(command.list_faults(parts, declarations, notes), request.sample, campaign);
  }
  DropUnusedParameters(circuit, campaign);
  selection.first_equivalents = FirstEquivalents(circuit, campaign.faults, campaign.outputs);
  if (!circuit.frequencies.empty()) RequireAcSource(circuit);
  if (campaign.tolerances.parts.empty()) {
    notes.Add(card, "no part has a tolerance, so the good band is the nominal response");
  }
  if (const std::string text = notes.Text(); !quiet && !text.empty()) host.PrintDiagnostic(text);

  const CampaignResult result = RunDistinct(host, circuit, campaign, selection, monitor);

  const CampaignReport report{card.name, circuit, campaign, selection, result};
  if (const std::string text = WarningLines(report); !text.empty()) host.PrintDiagnostic(text);
  files.Write(host, {.json = [&](TextStream& out) { WriteJson(report, out); },
                     .csv = [&](TextStream& out) { WriteCsv(report, out); }});
  host.Publish(MakePlot(report));
  SetVariables(report, host);
  if (!quiet) host.Print(command.summarize(report));
}

}  // namespace ngfault::plugin
