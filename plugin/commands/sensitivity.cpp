#include "algorithms/sensitivity/sensitivity.h"

#include "plugin/commands/commands.h"
#include "plugin/report/progress.h"
#include "plugin/report/result_files.h"
#include "plugin/report/sensitivity_report.h"
#include "plugin/resolve/nodes.h"
#include "plugin/resolve/subjects.h"
#include "plugin/resolve/tolerances.h"
#include "plugin/syntax/analysis_card.h"

namespace ngfault::plugin {
namespace {

void RunSensitivity(glue::Host& host, const glue::Card& card) {
  Arguments arguments(card.arguments);
  const ReportOptions report_options = TakeReportOptions(arguments);
  const CampaignOptions options = TakeCampaignOptions(arguments);
  const std::vector<std::string> names = TakeNames(arguments, "parts");
  arguments.RejectUnknownOptions();
  const Measurements measurements = ParseMeasurements(arguments.words(), {host.MajorVersion()});
  ResultFiles files(report_options);

  const std::vector<glue::Card> declarations = host.Declarations();
  Circuit circuit = host.Capture(measurements.frequencies);
  Notes notes;
  PartSelector parts(circuit, host);
  const Tolerances tolerances = ResolveTolerances(parts, declarations, notes);
  const SensitivityRequest request{ResolveSubjects(parts, card, names, tolerances, notes),
                                   FindOutputs(circuit, measurements.outputs),
                                   measurements.measures_dc, options.bias, options.threads};
  if (!circuit.frequencies.empty()) RequireAcSource(circuit);
  if (!report_options.quiet) notes.Print(host);

  const Sensitivities result =
      ComputeSensitivities(circuit, request, MakeMonitor(host, card.name, report_options.quiet),
                           host.SimulatorFor(circuit).get());

  const SensitivityReport report(circuit, request, tolerances, result);
  for (const std::string& warning : report.Warnings()) {
    host.PrintDiagnostic("ngfault: warning: sensitivity: " + warning + "\n");
  }
  files.Write(host, {.json = [&](TextStream& out) { report.WriteJson(out); },
                     .csv = [&](TextStream& out) { report.WriteCsv(out); }});
  host.Publish(report.Plot());
  host.SetVariable("most_sensitive", report.Leader());
  if (!report_options.quiet) host.Print(report.Summary());
}

}  // namespace

glue::Command SensitivityCommand() {
  return {.name = "sensitivity",
          .help =
              "OUTPUTS SWEEP [options] : Show which parameters move each output, and by how much.\n"
              "    Options: parts=A,B* json=FILE csv=FILE html=FILE bias=frozen threads=N quiet",
          .kind = glue::Command::Kind::kAnalysis,
          .run = RunSensitivity};
}

}  // namespace ngfault::plugin
