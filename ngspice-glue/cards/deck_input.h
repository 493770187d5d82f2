// Stands between ngspice and the files that it reads as decks, and keeps the cards found there.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "ngspice-glue/attach/module.h"
#include "ngspice-glue/cards/card_filter.h"

namespace ngfault::glue {

struct StoredCard {
  CardText text;
  std::string file;
};

// From now on, passes each file that `module` reads with getc through FilterCards().
// `command_line_decks` name the parts of the temporary file that the program reads first.
void FilterDeckInput(const Module& module, std::vector<CardName> names,
                     std::vector<std::string> command_line_decks);

// Every card read so far; a carrier's ID is the index.
[[nodiscard]] const std::vector<StoredCard>& StoredCards();

}  // namespace ngfault::glue
