// Standard containers, long enough to need several pages.
#include <array>
#include <deque>
#include <forward_list>
#include <list>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>

struct Padded { unsigned low : 3; int : 2; unsigned high : 3; };

int main() {
  std::array<int, 2> array{4, 5};
  std::deque<int> deque;
  while (deque.size() < 300) deque.push_back(deque.size());
  std::list<int> list(deque.begin(), deque.end());
  std::forward_list<int> forward(deque.begin(), deque.end());
  std::set<int> set(deque.rbegin(), deque.rend());
  std::unordered_set<int> hashed(deque.begin(), deque.end());
  std::unordered_map<std::string, double> table{{"key", 0.5}};
  std::wstring wide = L"weit 世界";
  Padded padded{1, 2};
  return 0;  // @ready
}
