#include "plugin/report/campaign_csv.h"

#include <fmt/core.h>

#include <string>

#include "plugin/report/band_columns.h"
#include "plugin/report/csv_field.h"

namespace ngfault::plugin {
namespace {

// `lead` holds the fields that all these rows share, each with its comma.
void WriteRows(const CampaignReport& report, const std::string& lead, const ByTest<Band>& bands,
               const std::vector<Band>& dc, TextStream& out) {
  if (bands.empty() && dc.empty()) {  // A failed fault keeps a row, so that it stays in the count.
    out.Write(lead + std::string(1 + kBandColumns.size(), ',') + '\n');
  }
  for (std::size_t output = 0; output < dc.size(); ++output) {
    out.Write(lead + CsvField(report.campaign.outputs[output].name) + ",0");
    for (const BandColumn& column : kBandColumns) {
      out.Write(',');
      if (!column.is_phase) out.WriteNumber(column.ReadDc(dc[output]), "");
    }
    out.Write('\n');
  }
  for (std::size_t output = 0; output < bands.size(); ++output) {
    const std::string start = lead + CsvField(report.campaign.outputs[output].name) + ',';
    for (std::size_t i = 0; i < bands[output].size(); ++i) {
      out.Write(start);
      out.WriteNumber(report.circuit.frequencies[i], "");
      for (const BandColumn& column : kBandColumns) {
        out.Write(',');
        out.WriteNumber(column.Read(bands[output][i]), "");
      }
      out.Write('\n');
    }
  }
}

}  // namespace

void WriteCsv(const CampaignReport& report, TextStream& out) {
  out.Write("fault,weight,verdict,guarantee,output,frequency");
  for (const BandColumn& column : kBandColumns) {
    out.Write(',');
    out.Write(column.name);
  }
  out.Write('\n');

  const GoodResult& good = report.result.good;
  WriteRows(report, fmt::format("{},,,{},", CsvField("good"), Name(good.guarantee)), good.bands,
            good.dc, out);
  for (std::size_t i = 0; i < report.result.faults.size(); ++i) {
    const Fault& fault = report.campaign.faults[i];
    const FaultResult& result = report.result.faults[i];
    WriteRows(report,
              fmt::format("{},{},{},{},", CsvField(fault.name), fault.weight, Name(result.verdict),
                          Name(result.guarantee)),
              result.bands, result.dc, out);
  }
}

}  // namespace ngfault::plugin
