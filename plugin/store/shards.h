// Deals a campaign's faults to shards, and puts their results together again.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/store/records.h"

namespace ngfault::plugin {

// The faults of shard `index` (from 1) of `count`, in rising order. Those that need simulating are
// dealt round-robin, and the others go with their first equivalent.
[[nodiscard]] std::vector<std::size_t> FaultsOfShard(const FaultSelection& selection,
                                                     std::size_t index, std::size_t count);

// Gives each of `faults` the result of its first equivalent. `results` are as Campaign::faults.
void ShareResults(const FaultSelection& selection, const std::vector<std::size_t>& faults,
                  std::vector<FaultResult>& results);

// Whether the reports can take `finished` for a result of this campaign.
[[nodiscard]] bool Fits(const FinishedFault& finished, const Circuit& circuit,
                        const Campaign& campaign);

// All that a CampaignReport refers to.
struct Outcome {
  Circuit circuit;
  Campaign campaign;
  FaultSelection selection;
  CampaignResult result;

  [[nodiscard]] CampaignReport Report(std::string_view analysis) const {
    return {analysis, circuit, campaign, selection, result};
  }
};

// Takes the shard's own results out of `outcome`, which then reads as a campaign of those faults.
[[nodiscard]] Shard CutShard(Outcome& outcome, std::size_t index, std::size_t count,
                             Fingerprint fingerprint);

// Takes one file at a time, so that only the results stay in memory. It does no I/O, and each
// function throws Error with the files' names and the cause.
class ShardMerger {
 public:
  void Add(const std::string& name, std::string_view bytes);
  [[nodiscard]] Outcome Finish() &&;

 private:
  struct Part {
    std::string name;
    std::size_t index = 0;
    std::vector<FinishedFault> results;
  };

  void RequireSameCampaign(const std::string& name, const Shard& shard) const;
  void RequireAll() const;

  // The lowest shard so far: it gives the good band, whatever the order of the files.
  Shard lead_;
  std::string lead_name_;
  std::vector<Part> parts_;
};

}  // namespace ngfault::plugin
