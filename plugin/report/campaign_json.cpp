#include "plugin/report/campaign_json.h"

#include "plugin/report/band_columns.h"
#include "plugin/report/json_writer.h"

namespace ngfault::plugin {
namespace {

class CampaignJson {
 public:
  CampaignJson(const CampaignReport& report, TextStream& out) : report_(report), json_(out) {
    for (std::size_t part = 0; part < report.campaign.tolerances.parts.size(); ++part) {
      parts_.emplace_back(report.TolerancedPart(part).name);
    }
  }

  void Write() {
    json_.Document(report_.analysis, [&] {
      json_.Key("title").String(report_.circuit.title);
      json_.Key("frequency").Numbers(report_.circuit.frequencies);
      json_.Key("parts").Array([&] {
        for (std::size_t part = 0; part < parts_.size(); ++part) {
          json_.String(report_.TolerancedPart(part).name);
        }
      });
      json_.Key("good").Object([&] { WriteGood(); });
      if (report_.has_faults()) WriteFaultSimulation();
    });
  }

 private:
  void WriteGood() {
    const GoodResult& good = report_.result.good;
    json_.Key("guarantee").String(Name(good.guarantee));
    json_.Key("bands").Object([&] {
      for (std::size_t output = 0; output < good.bands.size(); ++output) {
        json_.Key(report_.campaign.outputs[output].name).Object([&] {
          WriteColumns(good.bands[output]);
          json_.Key("witnesses").Object([&] { WriteEdgeWitnesses(output); });
        });
      }
    });
    json_.Key("dc").Object([] {});
  }

  void WriteColumns(const std::vector<Band>& bands) {
    for (const BandColumn& column : kBandColumns) {
      json_.Key(column.name).Array([&] {
        for (const Band& band : bands) json_.Number(column.Read(band));
      });
    }
  }

  void WriteEdgeWitnesses(std::size_t output) {
    for (const Edge edge : kEdges) {
      json_.Key(Name(edge)).Array([&] {
        for (const auto& units : report_.result.good.edge_values[output]) {
          const std::vector<double>& values = units[static_cast<std::size_t>(edge)];
          json_.Object([&] {
            for (std::size_t part = 0; part < values.size(); ++part) {
              json_.Key(parts_[part]).Number(values[part]);
            }
          });
        }
      });
    }
  }

  void WriteFaultSimulation() {
    json_.Key("tester").Object([&] {
      const Tester& tester = report_.campaign.options.tester;
      json_.Key("accuracy").Number(tester.accuracy);
      json_.Key("floor").Number(tester.floor);
      json_.Key("reads_phase").Boolean(tester.reads_phase);
    });
    json_.Key("fault_models").Object([&] {
      const FaultModels models = FaultModelsOf(report_.campaign);
      json_.Key("ropen").Numbers(models.ropen);
      json_.Key("rshort").Numbers(models.rshort);
    });
    json_.Key("coverage").Object([&] {
      json_.Key("lo").Number(report_.result.coverage.lo);
      json_.Key("hi").Number(report_.result.coverage.hi);
    });
    json_.Key("faults").Array([&] {
      for (std::size_t i = 0; i < report_.result.faults.size(); ++i) {
        json_.Object([&] { WriteFault(report_.campaign.faults[i], report_.result.faults[i]); });
      }
    });
  }

  void WriteFault(const Fault& fault, const FaultResult& result) {
    json_.Key("name").String(fault.name);
    json_.Key("weight").Number(fault.weight);
    json_.Key("model").Object(
        [&] { std::visit([&](const auto& defect) { WriteModel(defect); }, fault.defect); });
    json_.Key("guarantee").String(Name(result.guarantee));
    WriteVerdict(result);
    json_.Key("bands").Object([&] {
      for (std::size_t output = 0; output < result.bands.size(); ++output) {
        json_.Key(report_.campaign.outputs[output].name).Object([&] {
          WriteColumns(result.bands[output]);
        });
      }
    });
    json_.Key("dc").Object([] {});
  }

  void WriteVerdict(const FaultResult& result) {
    json_.Key("verdict").String(Name(result.verdict));
    json_.Key("caught_by").Array([&] {
      for (const Test& test : result.caught_by) {
        json_.Object([&] {
          json_.Key("output").String(report_.campaign.outputs[test.output].name);
          json_.Key("frequency").Number(report_.circuit.frequencies[test.frequency]);
        });
      }
    });
    json_.Key("witness").Object([&] {
      for (const PartValue& part : result.witness) json_.Key(part.name).Number(part.value);
    });
    json_.Key("witness_is_marginal").Boolean(result.witness_is_marginal);
    json_.Key("reason").String(result.reason);
  }

  void WriteModel(const Open& open) {
    json_.Key("kind").String("open");
    json_.Key("resistance").Number(open.resistance);
  }

  void WriteModel(const Short& bridge) {
    json_.Key("kind").String("short");
    json_.Key("resistance").Number(bridge.resistance);
  }

  void WriteModel(const MovedValue& moved) {
    json_.Key("kind").String("value");
    json_.Key("value").Number(moved.value);
  }

  void WriteModel(const ValueRange& range) {
    json_.Key("kind").String("range");
    json_.Key("lo").Number(range.lo);
    json_.Key("hi").Number(range.hi);
  }

  void WriteModel(const WidenedTolerance& widened) {
    json_.Key("kind").String("tolerance");
    json_.Key("below").Number(widened.own.below);
    json_.Key("above").Number(widened.own.above);
    json_.Key("relative").Boolean(widened.own.relative);
  }

  const CampaignReport& report_;
  JsonWriter json_;
  std::vector<JsonString> parts_;  // As Tolerances::parts.
};

}  // namespace

void WriteJson(const CampaignReport& report, TextStream& out) { CampaignJson(report, out).Write(); }

}  // namespace ngfault::plugin
