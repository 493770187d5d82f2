#include "plugin/commands/campaign_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "plugin/report/campaign_csv.h"
#include "plugin/report/campaign_json.h"
#include "plugin/report/campaign_plot.h"
#include "plugin/report/progress.h"
#include "plugin/report/result_files.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/parts.h"
#include "plugin/resolve/tolerances.h"
#include "plugin/syntax/analysis_card.h"
#include "plugin/syntax/errors.h"

namespace ngfault::plugin {
namespace {

struct Request {
  ReportOptions report;
  std::optional<Bias> bias;
  CampaignOptions options;
  Measurements measurements;
};

Request ParseRequest(glue::Host& host, const glue::Card& card) {
  Arguments arguments(card.arguments);
  Request request;
  request.report = TakeReportOptions(arguments);
  request.bias = TakeBias(arguments);
  request.options = TakeCampaignOptions(arguments);
  request.options.bias = request.bias.value_or(Bias::kTrack);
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

// What a frozen bias leaves out of this circuit; empty if it is linear.
std::string BiasWarning(const Circuit& circuit, const glue::Card& card, std::optional<Bias> bias) {
  const auto nonlinear = std::ranges::find(circuit.devices, false, &Device::linear);
  if (nonlinear == circuit.devices.end()) return "";
  if (bias != Bias::kFrozen) return "";
  return fmt::format(
      "ngfault: warning: {}: {} is nonlinear, so the results are linearized (bias=frozen).\n"
      "  They leave out that tolerances and faults move the operating point: real bands can be\n"
      "  wider, and a fault that upsets the bias can get the wrong verdict.\n",
      card.name, Describe(*nonlinear));
}

Campaign PlanCampaign(const Circuit& circuit, const Request& request,
                      std::span<const glue::Card> declarations, const CampaignCommand& command,
                      Notes& notes) {
  Campaign campaign;
  campaign.options = request.options;
  campaign.tolerances = ResolveTolerances(circuit, declarations, notes);
  if (command.list_faults) campaign.faults = command.list_faults(circuit, declarations, notes);
  for (const OutputName& name : request.measurements.outputs) {
    campaign.outputs.push_back(FindOutput(circuit, name));
  }
  return campaign;
}

}  // namespace

void RunCampaignCommand(glue::Host& host, const glue::Card& card, const CampaignCommand& command) {
  const Request request = ParseRequest(host, card);
  const bool quiet = request.report.quiet;
  const Monitor monitor = MakeMonitor(host, card.name, quiet);
  ResultFiles files(request.report);

  const std::vector<glue::Card> declarations = host.Declarations();
  const Circuit circuit = host.Capture(request.measurements.frequencies);
  Notes notes;
  const Campaign campaign = PlanCampaign(circuit, request, declarations, command, notes);
  RequireAcSource(circuit);
  if (campaign.tolerances.parts.empty()) {
    notes.Add(card, "no part has a tolerance, so the good band is the nominal response");
  }
  const std::string remarks =
      (quiet ? "" : notes.Text()) + BiasWarning(circuit, card, request.bias);
  if (!remarks.empty()) host.PrintDiagnostic(remarks);

  const CampaignResult result =
      RunCampaign(circuit, campaign, monitor, host.SimulatorFor(circuit).get());

  const CampaignReport report{card.name, circuit, campaign, result};
  files.Write(host, {.json = [&](TextStream& out) { WriteJson(report, out); },
                     .csv = [&](TextStream& out) { WriteCsv(report, out); }});
  host.Publish(MakePlot(report));
  SetVariables(report, host);
  if (!quiet) host.Print(command.summarize(report));
}

}  // namespace ngfault::plugin
