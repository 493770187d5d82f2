#include "plugin/resolve/notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace ngfault::plugin {

void Notes::Add(const glue::Card& card, std::string_view remark) {
  std::string line = card.file.empty() ? fmt::format("ngfault: note: {}: {}\n", card.name, remark)
                                       : fmt::format("ngfault: note: {}:{}: .{}: {}\n", card.file,
                                                     card.line, card.name, remark);
  if (std::ranges::find(lines_, line) == lines_.end()) lines_.push_back(std::move(line));
}

std::string Notes::Text() const {
  constexpr std::size_t kMostShown = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(lines_.size(), kMostShown); ++i) text += lines_[i];
  if (lines_.size() > kMostShown) {
    text += fmt::format("ngfault: note: {} more left out\n", lines_.size() - kMostShown);
  }
  return text;
}

}  // namespace ngfault::plugin
