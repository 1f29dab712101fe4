// Types for the printers in printers.py.
#include <vector>

struct Point { int x, y; };
struct Stack { int size; int items[600]; };
struct Table { int keys[2]; const char *values[2]; };
struct Name { const char *start; int length; };
struct Boxed { int inner; };
struct Summary { int low, high; };
struct Node { int n; Node *next; };
struct Throws { int n; };
struct ThrowsLater { int n; };
struct Hangs { int n; };
struct Endless { int n; };
struct Meddles { int n; };
struct Picky { int n; };
struct Mirror { int n; };
typedef int Celsius;

int calls = 0;
int meddle() { return ++calls; }

int main() {
  Point point{1, 2};
  std::vector<Point> points;
  for (int i = 0; i < 300; i++) points.push_back({i, -i});
  Stack stack{600, {}};
  for (int i = 0; i < 600; i++) stack.items[i] = i;
  Table table{{1, 2}, {"one", "two"}};
  Name name{"abcdef", 3};
  Boxed boxed{5};
  Summary summary{1, 4};
  Node first{1, nullptr}, second{2, &first};
  first.next = &second;
  Throws throws{1};
  ThrowsLater throws_later{1};
  Hangs hangs[20] = {};
  Endless endless{1};
  Meddles meddles{1};
  Picky picky[2] = {{0}, {1}};
  Mirror mirror{1};
  Celsius warm = 21;
  std::vector<char> overridden{'a'};
  int after = 7;
  return 0;  // @end
}
