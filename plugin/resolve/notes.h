#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ngspice-glue/host.h"

namespace ngfault::plugin {

// Remarks on cards that are sound but may not do what their writer meant.
class Notes {
 public:
  // A card in a subcircuit comes once per instance, but each remark is kept once.
  void Add(const glue::Card& card, std::string_view remark);

  // Whole lines, a few at most.
  [[nodiscard]] std::string Text() const;
  void Print(glue::Host& host) const {
    if (!lines_.empty()) host.PrintDiagnostic(Text());
  }

 private:
  std::vector<std::string> lines_;
};

}  // namespace ngfault::plugin
