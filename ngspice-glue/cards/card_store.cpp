#include "ngspice-glue/cards/card_store.h"

#include <iterator>
#include <utility>

namespace ngfault::glue {

void CardStore::Add(StoredCard card) {
  if (std::exchange(begins_reading_, false) || !readings_.rbegin()->second.unclaimed) {
    std::erase_if(readings_, [](const auto& each) { return each.second.cards.expired(); });
    const auto cards = std::make_shared<Cards>();
    readings_[next_id_] = {cards, cards};
  }
  readings_.rbegin()->second.unclaimed->push_back(std::move(card));
  ++next_id_;
}

const StoredCard* CardStore::Find(std::size_t id) const {
  const auto after = readings_.upper_bound(id);
  if (after == readings_.begin()) return nullptr;
  const auto& [first_id, reading] = *std::prev(after);
  const std::shared_ptr<Cards> cards = reading.cards.lock();
  return cards && id - first_id < cards->size() ? &(*cards)[id - first_id] : nullptr;
}

const StoredCard* CardStore::Latest() const {
  const StoredCard* latest = nullptr;
  for (const auto& [first_id, reading] : readings_) {
    if (!reading.cards.expired()) latest = Find(first_id);
  }
  return latest;
}

CardStore::Claim CardStore::ClaimReadingOf(std::size_t id) {
  if (Find(id) == nullptr) return nullptr;
  Reading& reading = std::prev(readings_.upper_bound(id))->second;
  Claim claim = reading.cards.lock();
  reading.unclaimed.reset();
  return claim;
}

}  // namespace ngfault::glue
