// What people look into from a watch or a condition.
#include <atomic>
#include <cstring>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

struct Point {
  int x, y;
};
struct Order {
  int price;
  std::string owner;
  std::vector<int> lots;
  std::unique_ptr<Point> at;
};
enum class Colour { Red, Green };
struct Base {
  virtual ~Base() = default;
  int id = 1;
};
struct Derived : Base {
  int id = 2, extra = 3;
};

#define SUM 0 + 1
#define LAST(of) of[of.size() - 1]
#define COUNT list.size()
#define across x

int twice(int number) { return 2 * number; }
bool drop(std::vector<int> &from) { return from.pop_back(), true; }
extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  std::vector<std::string> trees{"ash", "elm", "oak"};
  std::map<int, int> byNumber{{6, 60}, {7, 70}};
  std::unordered_map<int, int> hashed{{6, 60}};
  std::map<std::string, int> byName{{"elm", 60}, {"é", 1}};
  std::map<Colour, std::vector<Point>> byColour{{Colour::Green, {{1, 2}, {3, 4}}}};
  std::map<std::pair<int, int>, double> byPair{{{1, 2}, 0.5}};
  std::pair<int, int> key{1, 2};
  std::multiset<long> bag{5, 5, 9};
  std::vector<int> list{4, 5}, none;
  std::vector<bool> flags{false, true};
  std::list<double> chain{1.5, 2.5};
  auto shared = std::make_shared<Point>(Point{8, 9}), again = shared;
  std::weak_ptr<Point> weak = shared;
  std::unique_ptr<Point> empty;
  std::optional<Point> some = Point{5, 6}, nothing;
  std::atomic<int> counter{3};
  std::string name = "elm";
  std::wstring wide = L"wïde";
  char buffer[8] = "elm\0zz";
  const char *missing = nullptr;
  Point point{1, 2};
  std::vector<Order> orders(3);
  orders[0] = {-1, "kim", {}, nullptr};
  orders[1] = {-2, "lee", {7, 8}, std::make_unique<Point>(Point{1, 2})};
  orders[2] = {3, "kim", {9}, nullptr};
  std::set<unsigned char> bytes{255};
  std::deque<int> queue{1, 2};
  queue.push_front(0);
  auto inQueue = queue.begin();
  auto inList = list.begin();
  std::unique_ptr<Base> derived = std::make_unique<Derived>();
  std::vector<int> spare{1, 2, 3, 4};
  byNumber[6] += 0;
  int step = 1;
#define step (step + 1)
#define EARLY 1 + 1
  ready();
#undef EARLY
#define LATE 1 + 1
  int turn = 0;
  for (const std::string &tree : trees) {
    const char *text = tree.c_str();
    turn++; // @tree
  }
}
