// Values to draw and to plot.
#include <cmath>
#include <list>
#include <memory>
#include <vector>

struct Branch { int key; Branch *left, *right; };
struct Twin { int key; Twin *before, *after; };
struct Knot { Knot *self; int count; int *counter; };
struct Animal { virtual ~Animal() = default; int legs = 4; };
struct Bird : Animal { double span = 1.5; };

Branch *grow(int low, int high) {
  if (low > high) return nullptr;
  int middle = (low + high) / 2;
  return new Branch{middle, grow(low, middle - 1), grow(middle + 1, high)};
}

int main() {
  Branch *tree = grow(1, 7);
  Twin a{1}, b{2}, c{3};
  a.after = &b, b.before = &a, b.after = &c, c.before = &b;
  Knot knot{&knot, 2, &knot.count};
  auto bird = std::make_shared<Bird>();
  std::vector<std::shared_ptr<Animal>> flock{bird, bird, std::make_shared<Animal>()};
  Animal *pet = bird.get();
  double grid[2][2] = {{1, 2}, {3, NAN}};
  std::list<long> queue{5, -6};
  std::vector<std::pair<int, float>> pairs{{1, 0.5}, {2, 0.25}};
  std::vector<std::vector<short>> ragged{{1, 2, 3}, {4}};
  int cube[2][2][2] = {{{1, 2}, {3, 4}}, {{5, 6}, {7, 8}}};
  return 0;  // @drawn
}
