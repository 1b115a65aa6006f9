#include "engine/explicit/bitmap/chunks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "platform/memory.hpp"
#include "support/error.hpp"

namespace stabcheck {

std::size_t ChunkStore::words_for(std::size_t states_in_block) {
  return (states_in_block + 64 * vector_words - 1) / (64 * vector_words) * vector_words;
}

ChunkStore::ChunkStore(std::size_t blocks, std::size_t states_in_block, std::uint64_t memory,
                       Workers& workers)
    : blocks_(blocks),
      words_(words_for(states_in_block)),
      memory_(memory),
      workers_(workers),
      constants_(2 * words_ + 3 * guard_words),
      zeros_(constants_.data() + guard_words),
      valid_(zeros_ + words_ + guard_words) {
  for (std::size_t state = 0; state < states_in_block; ++state) set_bit(valid_, state);
}

void ChunkStore::add_slab() {
  constexpr std::size_t largest_slab = std::size_t{32} << 20U;
  const std::size_t chunk_words = 2 * guard_words + std::min(blocks_, blocks_in_chunk) * words_;
  const std::size_t chunk_bytes = chunk_words * sizeof(Word);
  const std::size_t room = memory_ / chunk_bytes - allocated_;
  if (room == 0) {
    throw OutOfRoom(fmt::format("the explicit engine needs more than the {} of memory allowed",
                                limit_in_words(workers_.budget())));
  }
  const std::size_t wanted = std::max({allocated_ / 4, chunks(), std::size_t{16}});
  const std::size_t count = std::min({wanted, largest_slab / chunk_bytes + 1, room});
  slabs_.emplace_back(count * chunk_words);
  allocated_ += count;
  // Returning a chunk must not allocate.
  if (free_.capacity() < allocated_) free_.reserve(2 * allocated_);
  for (std::size_t i = count; i-- > 0;) free_.push_back(slabs_.back().data() + i * chunk_words);
}

std::shared_ptr<Chunk> ChunkStore::allocate() {
  Word* words = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    if (free_.empty()) add_slab();
    words = free_.back();
    free_.pop_back();
  }
  return {new (words) Chunk, [this, words](const Chunk*) {
            const std::scoped_lock lock(mutex_);
            free_.push_back(words);
          }};
}

Word* ChunkEditor::draft_block(std::size_t index) {
  return reinterpret_cast<Word*>(draft_.get()) + guard_words + index * store_.words();
}

bool ChunkEditor::update(std::size_t index, SetOperation operation, const Word* operand,
                         Word* scratch) {
  const BlockSummary result =
      combine_blocks(operation, store_.block(current(), index), operand, scratch, store_.valid());
  if (!result.changed) return false;
  if (!draft_) {
    draft_ = store_.allocate();
    if (old_) *draft_ = *old_;
    for (Word mixed = draft_->occupied & ~draft_->full; mixed != 0; mixed &= mixed - 1) {
      const auto other = static_cast<std::size_t>(std::countr_zero(mixed));
      std::copy_n(store_.block(old_.get(), other), store_.words(), draft_block(other));
    }
  }
  const Word bit = Word{1} << index;
  draft_->occupied = result.any ? draft_->occupied | bit : draft_->occupied & ~bit;
  draft_->full = result.full ? draft_->full | bit : draft_->full & ~bit;
  if (result.any && !result.full) std::copy_n(scratch, store_.words(), draft_block(index));
  return true;
}

SharedChunk ChunkEditor::finish() && {
  if (!draft_) return std::move(old_);
  if (draft_->occupied == 0) return nullptr;
  if (draft_->full == ~Word{0}) return store_.full_chunk();
  return std::move(draft_);
}

}  // namespace stabcheck
