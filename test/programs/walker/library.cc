// libstdc++'s types.
#include <any>
#include <array>
#include <atomic>
#include <bitset>
#include <deque>
#include <filesystem>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <set>
#include <span>
#include <stack>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

using namespace std::literals;

struct Empty {};
struct alignas(32) Aligned { int n; };
struct Peer { int n; std::shared_ptr<Peer> other; };
struct Tree { int n; std::vector<Tree> children; };
struct Loop { std::span<Loop> all; };

int main() {
  std::vector<int> vector{1, 2, 3}, empty;
  std::vector<bool> flags(70);
  flags[1] = flags[69] = true;
  std::bitset<10> bitset(0b1000000010);
  std::array<short, 2> array{4, 5};
  std::array<int, 0> no_array;
  std::deque<int> deque;
  for (int i = 0; i < 300; i++) deque.push_back(i), deque.push_front(-i - 1);
  std::list<std::string> list{"a", "b"};
  std::list<Aligned> aligned{{1}, {2}};
  std::forward_list<double> forward{1.5, 2.5};
  std::set<int> set{3, 1, 2};
  std::multiset<int> multiset{1, 1};
  std::map<std::string, int> map{{"one", 1}, {"two", 2}};
  std::multimap<int, char> multimap{{1, 'a'}, {1, 'b'}};
  std::unordered_map<std::string, double> unordered_map{{"k", 0.5}};
  std::unordered_set<long long> unordered_set{7};
  std::unordered_multiset<int> unordered_multiset{2, 2};
  std::unordered_multimap<int, int> unordered_multimap{{1, 2}, {1, 2}};
  std::stack<int> stack({1, 2});
  std::queue<int> queue({3, 4});
  std::priority_queue<int> priority_queue;
  priority_queue.push(1), priority_queue.push(9);
  std::span<int> span(vector.data() + 1, 2);
  std::span<int, 1> fixed_span(vector.data(), 1);
  std::initializer_list<int> initializer_list{8, 9};
  std::string with_nul = "a\0b"s, long_text(10000, 'x'), accents = "ééé";
  std::wstring wide = L"wide 世界";
  std::u8string utf8 = u8"acht";
  std::u16string utf16 = u"😀 16", lone = u"\xd800";
  std::u32string utf32 = U"😀 32";
  std::string_view view = "only this part"sv.substr(5, 4);
  std::optional<std::string> some = "here";
  std::optional<int> none;
  std::variant<int, std::string, Empty> variant = "second";
  std::tuple<int, Empty, std::string> tuple{1, {}, "three"};
  std::pair<int, double> pair{1, 2.5};
  std::atomic<int> atomic{12};
  std::filesystem::path path = "/usr/lib";
  std::any any = 5;
  auto unique = std::make_unique<int>(6);
  std::unique_ptr<int> null_unique;
  auto shared = std::make_shared<Peer>(1, std::make_shared<Peer>(2));
  shared->other->other = shared;
  std::weak_ptr<Peer> weak = shared;
  std::weak_ptr<int> expired = std::make_shared<int>(1);
  auto iterators = std::tuple(vector.begin() + 1, deque.cbegin(), aligned.begin(), map.cbegin(), unordered_set.begin());
  auto forward_iterator = forward.begin();
  Tree tree{1, {{2, {}}, {3, {{4, {}}}}}};
  Loop loop;
  loop.all = {&loop, 1};
  return vector.size() + vector[0];  // @end
}
