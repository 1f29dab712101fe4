// libc++'s types.
#include <array>
#include <atomic>
#include <bitset>
#include <cstring>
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
struct Sealed final {};
struct alignas(32) Aligned { int n; };
struct Large { int n; char padding[300]; };
struct Peer { int n; std::shared_ptr<Peer> other; };
struct Tree { int n; std::vector<Tree> children; };
struct Shape { virtual ~Shape() = default; };
struct Square : Shape { int side = 4; };
struct Closer { int descriptor = 3; void operator()(int *) const {} };
struct Modulo { int by = 10; bool operator()(int a, int b) const { return a % by < b % by; } };
struct Throws { Throws() { throw 1; } Throws(const Throws &) {} };
// Its members have the names of the containers' own.
struct Lookalike { int __value_ = 1, __left_ = 2, __next_ = 3, first = 4; };

template <class T> struct Tagged {
  using value_type = T;
  long tag = 77;
  Tagged() = default;
  template <class U> Tagged(const Tagged<U> &) {}
  T *allocate(size_t count) { return std::allocator<T>().allocate(count); }
  void deallocate(T *start, size_t count) { std::allocator<T>().deallocate(start, count); }
  bool operator==(const Tagged &) const = default;
};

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

// Clang only declares these containers for arguments with which nothing constructs them.
template <class T> struct Containers {
  struct Traits : std::char_traits<char16_t> {};
  std::basic_string<char16_t, Traits> text = u"A", long_text = u"BBBBBBBBBBBB";
  std::vector<T> vector{1, 2};
  std::deque<T> deque{3, 4};
  std::list<T> list{5, 6};
  std::forward_list<T> forward{7, 8};
  std::set<T> set{10, 9, 11};
  std::map<T, double> map{{12, 0.5}};
  std::unordered_set<T> unordered_set{13};
  std::unordered_map<T, char> unordered_map{{14, 'a'}};
  std::stack<T> stack;
};

// The words in front of a node's element.
template <class T> void **links(T &element, int count) { return (void **)&element - count; }

int main() {
  std::vector<int> vector{1, 2, 3}, empty, large;
  for (int i = 0; i < 5000; i++) large.push_back(i);
  std::vector<bool> flags(70), no_flags;
  flags[1] = flags[69] = true;
  std::bitset<10> bitset(0b1000000010);
  std::bitset<130> long_bitset;
  long_bitset[64] = long_bitset[129] = true;
  std::bitset<0> no_bits;
  std::array<short, 2> array{4, 5};
  std::array<char, 2> letters{'a', 'b'};
  std::array<int, 0> no_array;
  std::deque<int> deque, empty_deque, drained;
  for (int i = 0; i < 2500; i++) deque.push_back(i), deque.push_front(-i - 1);
  for (int i = 0; i < 5000; i++) {
    drained.push_back(i);
    if (i >= 3) drained.pop_front();
  }
  std::deque<Large> large_elements;
  for (int i = 0; i < 40; i++) large_elements.push_front({39 - i});
  std::list<std::string> list{"a", "gone", "b"}, empty_list;
  list.remove("gone");
  std::list<Aligned> aligned{{1}, {2}};
  std::list<Lookalike> lookalikes(1);
  std::forward_list<double> forward{1.5, 2.5}, empty_forward;
  std::set<int> set{3, 1, 2}, empty_set;
  std::multiset<int> multiset{1, 1};
  std::map<std::string, int> map{{"one", 1}, {"two", 2}}, empty_map;
  std::multimap<int, char> multimap{{1, 'a'}, {1, 'b'}};
  std::map<int, int> thinned;
  std::unordered_map<int, int> thinned_hash;
  for (int i = 0; i < 6000; i++) thinned[i] = thinned_hash[i] = -i - 1;
  for (int i = 1; i < 6000; i += 2) thinned.erase(i), thinned_hash.erase(i);
  std::map<char, Aligned> aligned_map{{'k', {5}}};
  std::map<int, std::vector<std::string>> nested{{1, {"x", "y"}}};
  std::set<int, Modulo, Tagged<int>> stateful_set{19, 21};
  std::vector<int, Tagged<int>> stateful_vector{6, 7};
  std::basic_string<char, std::char_traits<char>, Tagged<char>> stateful_text = "tagged";
  std::unordered_map<std::string, double> unordered_map{{"k", 0.5}}, empty_unordered;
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

  std::string no_text, longest_short(22, 's'), shortest_long(23, 'l'), long_text(10000, 'x');
  std::string with_nul = "a\0b"s, accents = "ééé", shrunk(100, 'z');
  shrunk.resize(2);
  std::wstring wide = L"wide 世界", short_wide = L"世界";
  std::u8string utf8 = u8"acht";
  std::u16string utf16 = u"😀 16", long_utf16 = u"sixteen bits at a time", lone = u"\xd800";
  std::u32string utf32 = U"😀 32";
  std::string_view view = "only this part"sv.substr(5, 4), no_view;
  std::u16string_view wide_view = u"wide";
  std::filesystem::path path = "/usr/lib";

  std::optional<std::string> some = "here";
  std::optional<int> none;
  std::variant<int, std::string, Empty> variant = "second", first_variant = 1;
  std::variant<char, char, char, char, char, char, char, char, char, char, char, char, char, char, char, char, char,
               char, char, int> wide_variant = 19;
  std::variant<int, Throws> valueless;
  try { valueless.emplace<1>(); } catch (int) {}
  std::tuple<int, Empty, std::string, Sealed, int &> tuple{1, {}, "three", {}, vector[2]};
  std::tuple<std::tuple<>, std::tuple<int, int>> tuples{{}, {1, 2}};
  std::pair<int, double> pair{1, 2.5};
  std::atomic<int> atomic{12};
  std::atomic<bool> atomic_flag{true};
  std::atomic<int *> atomic_pointer{vector.data()};
  std::atomic<Lookalike> atomic_struct{Lookalike{}};

  auto unique = std::make_unique<int>(6);
  auto unique_char = std::make_unique<char>('c');
  std::unique_ptr<int> null_unique;
  std::unique_ptr<int[]> unique_array(new int[2]{8, 9});
  std::unique_ptr<int, Closer> with_deleter(vector.data());
  std::unique_ptr<Shape> derived = std::make_unique<Square>();
  auto shared = std::make_shared<Peer>(Peer{1, std::make_shared<Peer>(Peer{2})});
  shared->other->other = shared;
  std::shared_ptr<int> null_shared;
  std::shared_ptr<void> untyped = std::make_shared<int>(1);
  std::weak_ptr<Peer> weak = shared;
  std::weak_ptr<int> expired = std::make_shared<int>(1);
  auto iterators = std::tuple(vector.begin() + 1, deque.cbegin(), aligned.begin(), list.cbegin(), map.cbegin(),
                              thinned.begin(), set.begin(), unordered_set.begin(), unordered_map.begin(),
                              unordered_map.cbegin(), forward.begin(), accents.begin());
  std::list<int>::iterator null_iterator;
  Tree tree{1, {{2, {}}, {3, {{4, {}}}}}};
  Containers<int> constructed;
  auto &declared = reinterpret_cast<Containers<unsigned> &>(constructed);
  (void)&declared.list;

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
  auto &broken_list = *new std::list<int>{1, 2, 3, 4};
  links(*std::next(broken_list.begin()), 2)[1] = links(broken_list.front(), 2);
  auto &broken_map = *new std::map<long, long>{{1, 1}, {2, 2}, {3, 3}};
  links(*broken_map.find(2), 4)[1] = reinterpret_cast<void *>(0x10);
  return unbuilt.vector.size();  // @end
}
