#include "plugin/store/shards.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "algorithms/circuit/error.h"

namespace ngfault::plugin {
namespace {

using std::ranges::all_of;

// The sizes that a campaign gives its results.
struct Shape {
  Shape(const Circuit& circuit, const Campaign& campaign)
      : outputs(campaign.outputs.size()),
        frequencies(circuit.frequencies.size()),
        dc(campaign.measures_dc ? outputs : 0) {}

  [[nodiscard]] bool Has(const Test& test) const {
    return test.output < outputs &&
           (test.frequency == kOperatingPoint ? dc > 0 : test.frequency < frequencies);
  }
  template <class T>
  [[nodiscard]] bool IsFilledBy(const ByTest<T>& table) const {
    return table.size() == outputs &&
           all_of(table, [&](const auto& row) { return row.size() == frequencies; });
  }

  std::size_t outputs;
  std::size_t frequencies;
  std::size_t dc;
};

bool HasSoundGoodResult(const Shard& shard) {
  const Shape shape(shard.circuit, shard.campaign);
  const GoodResult& good = shard.good;
  const auto are_units = [&](const auto& row) {
    return all_of(row, [&](const auto& units) {
      return all_of(units, [&](const std::vector<double>& unit) {
        return unit.size() <= shard.campaign.tolerances.parts.size();
      });
    });
  };
  return shape.IsFilledBy(good.bands) && shape.IsFilledBy(good.edge_values) &&
         good.dc.size() == shape.dc && good.dc_edge_values.size() == shape.dc &&
         all_of(good.edge_values, are_units) && are_units(good.dc_edge_values);
}

// Whether every index that a report follows leads somewhere.
bool HasSoundCampaign(const Shard& shard) {
  const Circuit& circuit = shard.circuit;
  const Campaign& campaign = shard.campaign;
  const auto is_node = [&](Unknown node) {
    return node == kGround || static_cast<std::size_t>(node) < circuit.unknowns.size();
  };
  const auto is_weight = [](double weight) { return weight > 0 && std::isfinite(weight); };
  const std::vector<std::size_t>& first = shard.selection.first_equivalents;
  const std::vector<Draw>& draws = shard.selection.draws;
  if (first.size() != campaign.faults.size() || draws.size() != first.size()) return false;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] > i || first[first[i]] != first[i]) return false;
    if (!is_weight(campaign.faults[i].weight) || !is_weight(draws[i].stands_for)) return false;
    const auto* bridge = std::get_if<Short>(&campaign.faults[i].defect);
    if (bridge != nullptr && !(is_node(bridge->a) && is_node(bridge->b))) return false;
  }
  const Shape shape(circuit, campaign);
  return all_of(campaign.tolerances.parts,
                [&](const Tolerance& part) { return part.device < circuit.devices.size(); }) &&
         all_of(
             campaign.outputs,
             [&](const Output& output) { return is_node(output.plus) && is_node(output.minus); }) &&
         all_of(campaign.limits, [&](const TestLimit& limit) { return shape.Has(limit.test); });
}

// Those of a shard's faults that it simulates.
std::vector<std::size_t> DistinctFaults(const FaultSelection& selection, std::size_t index,
                                        std::size_t count) {
  std::vector<std::size_t> faults = FaultsOfShard(selection, index, count);
  std::erase_if(faults, [&](std::size_t i) { return selection.first_equivalents[i] != i; });
  return faults;
}

Error Unmergeable(const std::string& name, std::string_view cause) {
  return Error(fmt::format("cannot merge '{}': {}", name, cause));
}

}  // namespace

std::vector<std::size_t> FaultsOfShard(const FaultSelection& selection, std::size_t index,
                                       std::size_t count) {
  const std::vector<std::size_t>& first = selection.first_equivalents;
  std::vector<bool> is_ours(first.size());
  std::vector<std::size_t> faults;
  for (std::size_t i = 0, dealt = 0; i < first.size(); ++i) {
    if (first[i] == i) is_ours[i] = dealt++ % count + 1 == index;
    if (is_ours[first[i]]) faults.push_back(i);
  }
  return faults;
}

void ShareResults(const FaultSelection& selection, const std::vector<std::size_t>& faults,
                  std::vector<FaultResult>& results) {
  for (const std::size_t i : faults) {
    if (const std::size_t first = selection.first_equivalents[i]; first != i)
      results[i] = results[first];
  }
}

bool Fits(const FinishedFault& finished, const Circuit& circuit, const Campaign& campaign) {
  const Shape shape(circuit, campaign);
  const FaultResult& result = finished.result;
  const bool has_no_bands = result.bands.empty() && result.dc.empty();
  return finished.fault < campaign.faults.size() &&
         (has_no_bands || (shape.IsFilledBy(result.bands) && result.dc.size() == shape.dc)) &&
         all_of(result.caught_by, [&](const Test& test) { return shape.Has(test); });
}

Shard CutShard(Outcome& outcome, std::size_t index, std::size_t count, Fingerprint fingerprint) {
  Shard shard{index,
              count,
              std::move(fingerprint),
              outcome.circuit,
              outcome.campaign,
              outcome.selection,
              outcome.result.good,
              {}};
  std::vector<FaultResult> all = std::exchange(outcome.result.faults, {});
  FaultSelection& selection = outcome.selection;
  outcome.campaign.faults.clear();
  selection.draws.clear();
  selection.first_equivalents.clear();

  std::vector<std::size_t> places(all.size());
  for (const std::size_t i : FaultsOfShard(shard.selection, index, count)) {
    const std::size_t first = shard.selection.first_equivalents[i];
    if (first == i) shard.results.push_back({i, all[i]});
    places[i] = selection.draws.size();
    selection.first_equivalents.push_back(places[first]);
    selection.draws.push_back(shard.selection.draws[i]);
    outcome.campaign.faults.push_back(shard.campaign.faults[i]);
    outcome.result.faults.push_back(std::move(all[i]));
  }
  selection.is_shard = true;
  selection.listed = selection.draws.size();  // A part of a sample has no confidence interval.
  outcome.result.coverage = EstimateCoverage(selection.draws, outcome.result.faults).coverage;
  return shard;
}

void ShardMerger::Add(const std::string& name, std::string_view bytes) {
  Shard shard;
  try {
    shard = ParseShard(bytes);
  } catch (const Error& error) {
    throw Unmergeable(name, error.what());
  }
  if (shard.index < 1 || shard.index > shard.count || !HasSoundCampaign(shard) ||
      !HasSoundGoodResult(shard)) {
    throw Unmergeable(name, "it is damaged: its parts do not fit together");
  }
  if (!parts_.empty()) RequireSameCampaign(name, shard);
  parts_.push_back({name, shard.index, std::exchange(shard.results, {})});
  if (parts_.size() == 1 || shard.index < lead_.index) {
    lead_ = std::move(shard);
    lead_name_ = name;
  }
}

void ShardMerger::RequireSameCampaign(const std::string& name, const Shard& shard) const {
  if (const auto aspect = FirstDifference(lead_.fingerprint, shard.fingerprint)) {
    throw Error(fmt::format("'{}' and '{}' are of different campaigns: they differ in the {}",
                            lead_name_, name, *aspect));
  }
  if (shard.count != lead_.count) {
    throw Error(fmt::format("'{}' is one of {} shards, but '{}' is one of {}", lead_name_,
                            lead_.count, name, shard.count));
  }
  if (const auto twin = std::ranges::find(parts_, shard.index, &Part::index);
      twin != parts_.end()) {
    throw Error(fmt::format("shard {} of {} is given twice: '{}' and '{}'", shard.index,
                            shard.count, twin->name, name));
  }
}

void ShardMerger::RequireAll() const {
  constexpr std::size_t kMostNamed = 10;
  if (parts_.empty()) throw Error("there are no shards to merge");
  const std::size_t missing = lead_.count - parts_.size();
  if (missing == 0) return;
  std::string list;
  for (std::size_t index = 1, named = 0; named < std::min(missing, kMostNamed); ++index) {
    if (std::ranges::find(parts_, index, &Part::index) != parts_.end()) continue;
    list += fmt::format("{}{}", named++ > 0 ? ", " : "", index);
  }
  if (missing > kMostNamed) list += fmt::format(" and {} more", missing - kMostNamed);
  throw Error(fmt::format("{} {} of {} {} missing from the campaign of '{}'",
                          missing == 1 ? "shard" : "shards", list, lead_.count,
                          missing == 1 ? "is" : "are", lead_name_));
}

Outcome ShardMerger::Finish() && {
  RequireAll();
  CampaignResult result;
  result.good = std::move(lead_.good);
  result.faults.resize(lead_.campaign.faults.size());
  const auto fits = [&](const FinishedFault& finished, std::size_t fault) {
    return finished.fault == fault && Fits(finished, lead_.circuit, lead_.campaign);
  };
  for (Part& part : parts_) {
    if (!std::ranges::equal(part.results, DistinctFaults(lead_.selection, part.index, lead_.count),
                            fits)) {
      throw Unmergeable(part.name, "it is damaged: its results are not those of its faults");
    }
    for (FinishedFault& each : part.results) result.faults[each.fault] = std::move(each.result);
  }
  ShareResults(lead_.selection, FaultsOfShard(lead_.selection, 1, 1), result.faults);
  result.coverage = EstimateCoverage(lead_.selection.draws, result.faults).coverage;
  return {std::move(lead_.circuit), std::move(lead_.campaign), std::move(lead_.selection),
          std::move(result)};
}

}  // namespace ngfault::plugin
