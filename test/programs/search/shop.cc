// Structures to search, and to compare between two stops.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

enum class State { Open, Paid, Lost };
struct Order { long id; double price; std::string owner; std::vector<int> lots; State state; };
struct Link { long id; Link *next; long last = id; };
struct Twin { int id; Twin *previous, *next; };
struct Shape { virtual ~Shape() {} int id = 0; };
struct Disc : Shape { double r = 1; };
struct Box : Shape { double w = 2; };
struct Parent { int x = 1, only = 2; };
struct Child : Parent { int x = 3; union { int whole = 4; short half; }; unsigned low : 3, high : 5; };
struct Point { int x, y; bool operator<(const Point &other) const { return x < other.x; } };
namespace { struct Hidden { int id; Hidden *next; }; }
using Tags = std::unordered_set<int>;

struct Kinds {
  Child child;
  std::map<std::string, int> byName{{"elm", 5}, {"a \"b\" [c]", 6}, {"line\n", 7}, {"ёлка", 8}};
  std::map<State, int> byState{{State::Paid, 1}};
  std::map<Point, int> byPoint{{{1, 2}, 3}};
  std::multimap<int, int> repeated{{1, 10}, {1, 11}, {2, 12}};
  std::set<int> set{7, 1};
  std::list<Point> list{{1, 2}, {3, 4}};
  std::deque<int> deque{8, 9};
  std::vector<bool> bits{true, false};
  std::optional<Point> some = Point{5, 6};
  std::optional<int> none;
  std::variant<int, std::string> either = std::string("right");
  std::tuple<int, double> tuple{1, 2.5};
  std::unique_ptr<std::vector<int>> boxed{new std::vector<int>{4, 5}};
  int grid[2][2] = {{1, 2}, {3, 4}};
  int *cell = new int(9), **twice = new int *(new int(10));
  uint64_t top = UINT64_MAX;
  float tenth = 0.1f;
  double nan = NAN;
  std::string latin1 = "caf\xe9";
  Point *wild = (Point *)16, *null = nullptr;
};

std::map<long, Order> book;
std::vector<Order> queue;
std::vector<int> numbers;
std::unordered_map<long, std::shared_ptr<Shape>> shapes;
Tags tags;
Link *chain;
Twin *twins, *current;
Hidden *hidden;
Kinds kinds;
int masked = 1111;

Order order(long id) { return {id, id * .5, "customer-" + std::to_string(id), {1, 2, 3}, State::Open}; }

int main(int argc, char **argv) {
  long seed = argc > 1 ? atol(argv[1]) : 0;
  for (long id = 0; id < 2000; id++) book[id * 3] = order(id * 3);
  book[21] = {21, -1, "kim", {7, 424242}, State::Lost};
  book[4500] = {4500, -2, "lee", {}, State::Paid};
  for (long id = 0; id < 50; id++) queue.push_back(order(id));
  for (int n = 0; n < 100; n++) numbers.push_back(n % 2), tags.insert(n * 101);
  shapes[10] = std::make_shared<Disc>();
  shapes[20] = std::make_shared<Box>();
  shapes[20]->id = 20;
  for (long id = 2999; id >= 0; id--) chain = new Link{id, chain};
  for (int id = 0; id < 30; id++) hidden = new Hidden{id, hidden};
  for (int id = 9; id >= 0; id--) {
    twins = new Twin{id, nullptr, twins};
    if (twins->next) twins->next->previous = twins;
  }
  current = twins->next;
  queue[3].price += seed;
  int masked = 2222;
  {
    int masked = 3333;
    Point spot{31, 32};
    spot.x += masked; // @before
  }

  book[22] = order(22);
  book.erase(300);
  book[21].owner = "kimberly";
  queue.insert(queue.begin() + 20, order(1000));
  queue[21].price = 99;
  numbers.insert(numbers.begin() + 50, 7);
  tags.insert(5);
  tags.rehash(1000);
  shapes[10] = std::make_shared<Disc>();
  shapes[20] = std::make_shared<Disc>();
  shapes.rehash(100);
  chain->next->next = new Link{-1, chain->next->next};
  Twin *third = twins->next->next;
  third->next = third->next->previous = new Twin{77, third, third->next};
  current = third;
  kinds.none = 3;
  kinds.null = new Point{1, 2};
  kinds.child.Parent::x = 100;
  return masked; // @after
}
