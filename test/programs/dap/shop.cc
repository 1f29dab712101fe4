// Values of the kinds that an editor shows.
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <unistd.h>
#include <vector>

struct Point { int x, y; };
struct Named { std::string name; int x; };
struct Item : Named { int x; unsigned flags : 3; union { int count; char code[4]; }; Point at; };
struct Ring { int id; Ring *next; };

int calls;
Point corner() { calls++; return {5, 6}; }
int slowly() { return sleep(2); }

int main() {
  std::vector<int> million(1000000);
  std::iota(million.begin(), million.end(), 0);
  std::map<std::string, Point> trees{{"elm", {1, 2}}, {"oak", {3, 4}}};
  std::multimap<int, char> twice{{1, 'a'}, {1, 'b'}};
  std::list<Point> path{{7, 8}, {9, 10}};
  auto owned = std::make_unique<Point>(Point{11, 12});
  Item item{{"nail\n", 1}, 2, 5, {40}, {255, 4}};
  Ring ring{1, &ring}, *none = nullptr;
  int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
  float third = 0.1f;
  {
    int third = 3;
    return third;  // @end
  }
}
