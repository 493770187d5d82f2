#include "plugin/commands/campaign_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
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
#include "plugin/report/wording.h"
#include "plugin/resolve/faults.h"
#include "plugin/resolve/limits.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/tolerances.h"
#include "plugin/store/journal.h"
#include "plugin/store/shards.h"
#include "plugin/syntax/analysis_card.h"
#include "plugin/syntax/split_options.h"

namespace ngfault::plugin {
namespace {

// A command has no file of its own, but its circuit's cards may.
std::string DeckOf(glue::Host& host, const glue::Card& card) {
  if (!card.file.empty()) return card.file;
  const std::vector<glue::Card> declarations = host.Declarations();
  return declarations.empty() ? "" : declarations.front().file;
}

CampaignRequest ParseRequest(glue::Host& host, const glue::Card& card, bool has_faults) {
  Arguments arguments(card.arguments);
  CampaignRequest request;
  request.report = TakeReportOptions(arguments);
  request.options = TakeCampaignOptions(arguments);
  if (has_faults) {
    request.sample = TakeSampleOptions(arguments);
    request.split = TakeSplitOptions(arguments, DeckOf(host, card), request.report);
  }
  arguments.RejectUnknownOptions();
  request.measurements = ParseMeasurements(arguments.words(), {host.MajorVersion()});
  return request;
}

// All but the faults.
Campaign PlanCampaign(PartSelector& parts, const CampaignRequest& request,
                      std::span<const glue::Card> declarations, Notes& notes) {
  Campaign campaign;
  campaign.options = request.options;
  campaign.measures_dc = request.measurements.measures_dc;
  campaign.tolerances = ResolveTolerances(parts, declarations, notes);
  campaign.outputs = request.find_outputs
                         ? request.find_outputs(parts.circuit())
                         : FindOutputs(parts.circuit(), request.measurements.outputs);
  campaign.limits = ResolveLimits(parts.circuit(), campaign, declarations, notes);
  return campaign;
}

FaultList ListFaults(PartSelector& parts, const glue::Card& card,
                     std::span<const glue::Card> declarations, Notes& notes) {
  const bool is_declared = std::ranges::count(declarations, "fault", &glue::Card::name) > 0;
  FaultList list =
      is_declared ? ResolveFaults(parts, declarations, notes) : DefaultFaults(parts.circuit());
  if (list.faults.empty()) {
    throw Error("there are no faults to simulate: " +
                (list.excluded.empty()
                     ? "no .fault card, and no top-level part but sources"
                     : fmt::format("all are left out, such as {} ({})", list.excluded.front().name,
                                   list.excluded.front().reason)));
  }
  if (!is_declared) {
    notes.Add(card,
              "no .fault card, so the faults are opens and shorts of every top-level part but "
              "the sources");
  }
  return list;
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

// The results that earlier runs left for `faults`, by fault.
std::map<std::size_t, FaultResult> TakeOver(glue::Host& host, const CampaignRequest& request,
                                            JournalContents contents, const Outcome& plan,
                                            const std::vector<std::size_t>& faults) {
  std::map<std::size_t, FaultResult> taken;
  for (FinishedFault& each : contents.results) {
    if (!Fits(each, plan.circuit, plan.campaign)) {
      ++contents.damaged;
    } else if (std::ranges::binary_search(faults, each.fault)) {
      taken[each.fault] = std::move(each.result);
    }
  }
  const std::string name = request.split.journal.value_or("");
  if (contents.damaged > 0) {
    host.PrintDiagnostic(fmt::format("ngfault: warning: faultsim: left out {} of '{}'\n",
                                     Counted(contents.damaged, "damaged record", "damaged records"),
                                     name));
  }
  if (contents.fingerprint && !request.report.quiet) {
    const auto count = std::ranges::count_if(faults, [&](std::size_t fault) {
      return taken.contains(plan.selection.first_equivalents[fault]);
    });
    host.PrintDiagnostic(fmt::format("faultsim: took over {} of {} from '{}'\n", count,
                                     Counted(faults.size(), "fault", "faults"), name));
  }
  return taken;
}

// Simulates the first of each set of equivalent faults, if it is this shard's and not in the
// journal, and gives its result to all.
CampaignResult Simulate(glue::Host& host, const CampaignRequest& request, const Outcome& plan,
                        const Fingerprint& fingerprint, const Monitor& monitor) {
  const SplitOptions& split = request.split;
  const std::vector<std::size_t> ours = FaultsOfShard(plan.selection, split.index, split.count);
  std::optional<Journal> journal;
  std::map<std::size_t, FaultResult> taken;
  if (split.journal) {
    taken =
        TakeOver(host, request, journal.emplace(*split.journal).Resume(fingerprint), plan, ours);
  }

  // Every run gives the engine the same list, so that a result cannot depend on the split.
  Campaign distinct = plan.campaign;
  distinct.faults.clear();
  std::vector<std::size_t> origins;
  std::vector<std::size_t> due;
  for (std::size_t i = 0; i < plan.campaign.faults.size(); ++i) {
    if (plan.selection.first_equivalents[i] != i) continue;
    if (std::ranges::binary_search(ours, i) && !taken.contains(i)) due.push_back(origins.size());
    origins.push_back(i);
    distinct.faults.push_back(plan.campaign.faults[i]);
  }
  Assignment assignment;
  assignment.faults = std::move(due);
  if (journal) {
    assignment.finished = [&, &file = *journal](std::size_t fault, const FaultResult& result) {
      file.Append({origins[fault], result});
    };
  }
  CampaignResult result = RunCampaign(plan.circuit, distinct, monitor,
                                      host.SimulatorFor(plan.circuit).get(), assignment);

  std::vector<FaultResult> all(plan.campaign.faults.size());
  for (std::size_t i = 0; i < origins.size(); ++i) all[origins[i]] = std::move(result.faults[i]);
  for (auto& [fault, earlier] : taken) all[fault] = std::move(earlier);
  ShareResults(plan.selection, ours, all);
  result.faults = std::move(all);
  result.coverage = EstimateCoverage(plan.selection.draws, result.faults).coverage;
  return result;
}

// All but the result.
Outcome Plan(glue::Host& host, const glue::Card& card, const CampaignRequest& request,
             bool has_faults) {
  const std::vector<glue::Card> declarations = host.Declarations();
  Circuit circuit = host.Capture(request.measurements.frequencies);
  Notes notes;
  PartSelector parts(circuit, host);
  Campaign campaign = PlanCampaign(parts, request, declarations, notes);
  FaultSelection selection;
  if (has_faults) {
    selection =
        SelectFaults(ListFaults(parts, card, declarations, notes), request.sample, campaign);
  }
  DropUnusedParameters(circuit, campaign);
  selection.first_equivalents = FirstEquivalents(circuit, campaign.faults, campaign.outputs);
  if (!circuit.frequencies.empty()) RequireAcSource(circuit);
  if (campaign.tolerances.parts.empty()) {
    notes.Add(card, "no part has a tolerance, so the good band is the nominal response");
  }
  if (!request.report.quiet) notes.Print(host);
  return {std::move(circuit), std::move(campaign), std::move(selection), {}};
}

}  // namespace

void RunCampaignCommand(glue::Host& host, const glue::Card& card, const CampaignCommand& command) {
  const CampaignRequest request = ParseRequest(host, card, command.has_faults);
  const SplitOptions& split = request.split;
  const Monitor monitor = MakeMonitor(host, card.name, request.report.quiet);
  ResultFiles files(request.report);
  if (split.journal) files.RequireApartFrom(*split.journal, "journal");

  Outcome outcome = Plan(host, card, request, command.has_faults);
  Fingerprint fingerprint;
  if (split.is_shard || split.journal) {
    fingerprint = FingerprintOf(outcome.circuit, outcome.campaign, outcome.selection);
  }
  outcome.result = Simulate(host, request, outcome, fingerprint, monitor);

  const CampaignReport report = outcome.Report(card.name);
  std::string heading;
  if (split.is_shard) {
    const Shard shard = CutShard(outcome, split.index, split.count, std::move(fingerprint));
    Deliver(host, report, files, [&](JsonWriter& json) { WriteShard(shard, json); });
    heading = fmt::format("Shard {} of {}, with {} of {}; faultmerge gives the whole result\n",
                          shard.index, shard.count, outcome.campaign.faults.size(),
                          Counted(shard.campaign.faults.size(), "fault", "faults"));
  } else {
    Deliver(host, report, files);
  }
  if (!request.report.quiet) host.Print(heading + command.summarize(report));
}

Outcome SimulateFaults(glue::Host& host, const glue::Card& card, const CampaignRequest& request,
                       const Monitor& monitor) {
  Outcome outcome = Plan(host, card, request, true);
  outcome.result = Simulate(host, request, outcome, {}, monitor);
  return outcome;
}

void Deliver(glue::Host& host, const CampaignReport& report, ResultFiles& files,
             const std::function<void(JsonWriter&)>& more_json) {
  if (const std::string text = WarningLines(report); !text.empty()) host.PrintDiagnostic(text);
  files.Write(host, {.json = [&](TextStream& out) { WriteJsonWith(report, out, more_json); },
                     .csv = [&](TextStream& out) { WriteCsv(report, out); }});
  host.Publish(MakePlot(report));
  SetVariables(report, host);
}

}  // namespace ngfault::plugin
