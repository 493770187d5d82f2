// Numbers the unknowns from 0 and without gaps. ngspice's equation numbers can have gaps.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "algorithms/circuit/circuit.h"
#include "ngspice-glue/capture/live_circuit.h"

namespace ngfault::glue {

class Equations {
 public:
  explicit Equations(const LiveCircuit& circuit);

  [[nodiscard]] const std::vector<UnknownInfo>& unknowns() const { return unknowns_; }
  // ngspice's equation number of each unknown.
  [[nodiscard]] const std::vector<int>& numbers() const { return numbers_; }

  [[nodiscard]] bool IsNode(int number) const { return number >= 0 && number <= last_node_; }
  // A node that no device stamps is not in the matrix. ngspice reports 0 for it, as for ground.
  [[nodiscard]] Unknown FromNumber(int number) const {
    return static_cast<std::size_t>(number) < by_number_.size() ? by_number_[number] : kGround;
  }
  // The current through the instance that ngspice knows by this name; kGround if it has none.
  [[nodiscard]] Unknown BranchOf(std::string_view instance) const;

 private:
  std::vector<UnknownInfo> unknowns_;
  std::vector<int> numbers_;
  std::vector<Unknown> by_number_;
  int last_node_ = 0;
  std::unordered_map<std::string_view, Unknown> branches_;  // The names are ngspice's own.
};

}  // namespace ngfault::glue
