// Finds the numbers behind the names that users write.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ngspice-glue/resolve/knob.h"

namespace ngfault::glue {

// Valid until the circuit is parsed again.
class KnobLookup {
 public:
  explicit KnobLookup(const LiveCircuit& circuit);

  // "r1", "@q1[area]" or "@x1.qn[bf]". A binned model gives one for each bin in use.
  // Throws Error, with near matches.
  [[nodiscard]] std::vector<Knob> Find(const std::string& name) const;

  [[nodiscard]] const std::map<std::string, LiveInstance>& instances() const { return instances_; }
  // An instance of each model.
  [[nodiscard]] const std::map<std::string, LiveInstance>& models() const { return models_; }

 private:
  LiveCircuit circuit_;
  std::map<std::string, LiveInstance> instances_;
  std::map<std::string, LiveInstance> models_;
};

// "nch" of "nch.12"; empty if the model is not a bin.
[[nodiscard]] std::string_view BinFamily(std::string_view model);

}  // namespace ngfault::glue
