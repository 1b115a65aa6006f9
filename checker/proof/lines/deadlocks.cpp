// A terminal configuration of a line is a walk through the windows that are disabled. So the sizes
// that have an illegal one can be listed, far past those that the engines would get to.
#include "proof/guess/vocabulary.hpp"
#include "proof/lines/guessers.hpp"

namespace stabcheck::proof {

std::uint32_t size_with_deadlock(Search& search, std::uint32_t least) {
  const std::optional<Marks> marks = marks_of(search, search.system.goal, false);
  const std::optional<Windows> windows = marks ? windows_of(search, *marks) : std::nullopt;
  if (!windows) return 0;
  std::vector<Windows::Letter> letters;
  const auto number = [&](const Windows::Letter& letter) {
    add_once(letters, letter);
    return std::find(letters.begin(), letters.end(), letter) - letters.begin();
  };
  // By how far it is from each end, and by its first two letters: its last, and whether it is
  // marked.
  std::multimap<Numbers, std::pair<Number, Number>> disabled;
  // The first two letters, the last two, and the marks so far, up to 2.
  std::set<Numbers> walks;
  for (const Windows::Window& window : windows->all) {
    const Numbers start{number(window.letters[0]), number(window.letters[1])};
    if (!window.is_enabled)
      disabled.insert({{window.behind, window.ahead, start[0], start[1]},
                       {number(window.letters[2]), window.is_marked}});
    if (window.behind == 0) walks.insert({start[0], start[1], start[0], start[1], 0});
  }
  const auto longer = [&](const std::set<Numbers>& from, Number behind, Number ahead) {
    search.budget.poll();
    std::set<Numbers> found;
    for (const Numbers& walk : from) {
      for (auto [one, end] = disabled.equal_range({behind, ahead, walk[2], walk[3]}); one != end;
           ++one) {
        found.insert({walk[0], walk[1], walk[3], one->second.first,
                      std::min<Number>(2, walk[4] + one->second.second)});
      }
    }
    return found;
  };
  const auto is_legal = [&](Number count) {
    return count == 0 ? !marks->allows_one || marks->has_some : count == 1 && marks->allows_one;
  };
  constexpr std::uint32_t most_nodes = 300;
  for (std::uint32_t nodes = 3; nodes <= least + most_nodes; ++nodes) {
    walks = longer(walks, std::min(nodes - 3, 2U), 2);
    for (const Numbers& walk : nodes < least
                                   ? std::set<Numbers>{}
                                   : longer(longer(walks, std::min(nodes - 2, 2U), 1), 2, 0)) {
      const bool closes =
          search.system.networks.is_tree() || (walk[2] == walk[0] && walk[3] == walk[1]);
      if (closes && !is_legal(walk[4])) return nodes;
    }
  }
  return 0;
}

}  // namespace stabcheck::proof
