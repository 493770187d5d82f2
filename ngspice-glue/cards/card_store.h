// The text of the cards that the filter has taken out of decks. A carrier's ID leads to it.
//
// The cards of one reading of a deck, with all that it includes, are kept together. They stay until
// a circuit has claimed them and the last such claim has ended.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ngspice-glue/cards/card_filter.h"

namespace ngfault::glue {

struct StoredCard {
  CardText text;
  std::string file;
};

class CardStore {
 public:
  using Claim = std::shared_ptr<const void>;

  explicit CardStore(std::size_t first_id = 0) : next_id_(first_id) {}

  // The cards that follow belong to another reading.
  void BeginReading() { begins_reading_ = true; }
  // Gives the card next_id().
  void Add(StoredCard card);
  [[nodiscard]] std::size_t next_id() const { return next_id_; }

  // Null if there is no such card, or no longer.
  [[nodiscard]] const StoredCard* Find(std::size_t id) const;
  // The first card of the latest reading that is still kept; null if none is.
  [[nodiscard]] const StoredCard* Latest() const;
  // Keeps the reading that holds this card. Empty if Find() gives null.
  [[nodiscard]] Claim ClaimReadingOf(std::size_t id);

 private:
  using Cards = std::vector<StoredCard>;
  struct Reading {
    std::weak_ptr<Cards> cards;
    std::shared_ptr<Cards> unclaimed;
  };

  std::map<std::size_t, Reading> readings_;  // By the ID of the first card.
  std::size_t next_id_;
  bool begins_reading_ = true;
};

}  // namespace ngfault::glue
