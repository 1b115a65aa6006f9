#include "engine/explicit/bitmap/bitmap_engine.hpp"

#include <algorithm>

namespace stabcheck {

BitmapEngine::BitmapEngine(const System& system, std::size_t blocks, std::size_t states_in_block,
                           std::uint64_t memory, Workers& workers)
    : Engine(system),
      store_(blocks, states_in_block, memory, workers),
      sets_affordable_(std::min(memory / 8, std::uint64_t{256} << 20U) /
                       ((blocks + 1) * store_.words() * sizeof(Word))) {}

Set BitmapEngine::tabulate(const std::function<const Word*(std::size_t, Word*)>& words_of) {
  std::vector<SharedChunk> chunks(store_.chunks());
  store_.workers().for_each(chunks.size(), [&](std::size_t c, unsigned /*worker*/) {
    ChunkEditor editor(store_, nullptr);
    std::vector<Word> scratch(store_.words());
    const std::size_t first = c * blocks_in_chunk;
    for (std::size_t index = 0; index < std::min(blocks_in_chunk, store_.blocks() - first);
         ++index) {
      std::ranges::fill(scratch, 0);
      const Word* words = words_of(first + index, scratch.data());
      if (words != nullptr) editor.update(index, SetOperation::Unite, words, scratch.data());
    }
    chunks[c] = std::move(editor).finish();
  });
  return Bitmap::of(store_, std::move(chunks));
}

Set BitmapEngine::only(const State& state, std::optional<MonitorId> monitor) {
  const BitAddress address = address_of(state.digits).value();
  std::vector<Word> words(store_.words());
  set_bit(words.data(), address.bit);
  ChunkEditor editor(store_, nullptr);
  editor.update(address.block % blocks_in_chunk, SetOperation::Unite, words.data(), words.data());
  std::vector<SharedChunk> chunks(store_.chunks() *
                                  (monitor ? system().monitors[*monitor].size() : 1));
  chunks[(monitor ? state.memory : 0) * store_.chunks() + address.block / blocks_in_chunk] =
      std::move(editor).finish();
  return Bitmap::of(store_, std::move(chunks));
}

Set BitmapEngine::product(std::span<const Set> by_memory, MonitorId /*monitor*/) {
  std::vector<SharedChunk> chunks;
  for (const Set& plain : by_memory) {
    const std::vector<SharedChunk>& layer = plain.as<Bitmap>().chunks();
    chunks.insert(chunks.end(), layer.begin(), layer.end());
  }
  return Bitmap::of(store_, std::move(chunks));
}

Set BitmapEngine::when_fresh(const Set& product, MonitorId /*monitor*/) {
  const auto layer = std::span(product.as<Bitmap>().chunks()).first(store_.chunks());
  return Bitmap::of(store_, {layer.begin(), layer.end()});
}

BlockImages BitmapEngine::images_of(const Steps& steps) {
  BlockImages images(store_.workers().size());
  for (auto& image : images) image = image_of(steps);
  return images;
}

Set BitmapEngine::pre(const Set& goal, const Set& within, const Steps& steps) {
  return goal.empty() ? goal : sweep_pre(store_, images_of(steps), goal, within);
}

Set BitmapEngine::can_reach(const Set& goal, const Set& within, const Steps& steps) {
  return sweep_can_reach(store_, images_of(steps), goal, within);
}

Set BitmapEngine::can_stay(const Set& within, const Set& resting, const Steps& steps) {
  return sweep_can_stay(store_, images_of(steps), within, resting);
}

bool BitmapEngine::contains(const Set& set, const State& state, std::optional<MonitorId> monitor) {
  const std::optional<BitAddress> address = address_of(state.digits);
  return address &&
         test_bit(set.as<Bitmap>().block(monitor ? state.memory : 0, address->block), address->bit);
}

}  // namespace stabcheck
