// Containers that were never constructed, or whose links are broken.
#include <cstdint>
#include <cstring>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

struct Everything {
  std::vector<int> vector;
  std::vector<bool> flags;
  std::string string;
  std::deque<int> deque;
  std::list<int> list;
  std::forward_list<int> forward;
  std::map<int, int> map;
  std::unordered_map<int, int> unordered;
  std::optional<int> optional;
  std::variant<int, char> variant;
};

// The words in front of a node's element.
template <class T> void **links(T &element, int count) { return reinterpret_cast<void **>(&element) - count; }

int main() {
  static uint64_t noise[64][sizeof(Everything) / 8];
  uint64_t state = 1;
  for (auto &row : noise) {
    for (auto &word : row) {
      state = state * 6364136223846793005u + 1442695040888963407u;
      const uint64_t choices[] = {state, state >> 58, 0, reinterpret_cast<uint64_t>(row + (state >> 60))};
      word = choices[state >> 40 & 3];
    }
  }
  std::memset(noise[0], 0xcd, sizeof noise[0]);
  auto &unbuilt = *reinterpret_cast<Everything *>(noise[0]);
  auto &garbage = *reinterpret_cast<Everything(*)[64]>(noise);

  auto &list = *new std::list<int>{1, 2, 3, 4};
  links(*std::next(list.begin()), 2)[0] = links(list.front(), 2);
  auto &forward = *new std::forward_list<int>{1, 2, 3};
  links(*std::next(forward.begin(), 2), 1)[0] = links(forward.front(), 1);
  auto &map = *new std::map<int, int>{{1, 1}, {2, 2}, {3, 3}};
  links(*map.find(2), 4)[3] = reinterpret_cast<void *>(0x10);
  int after = 7;
  return 0;  // @end
}
