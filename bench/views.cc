// Containers that bench/views.ts reads three ways: built in, through Natvis, and through Python printers.
#include <list>
#include <map>
#include <unordered_map>
#include <vector>

struct Point {
  int x, y;
};

extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  std::vector<int> numbers;
  std::vector<Point> points;
  std::list<int> chain;
  std::map<int, int> sorted;
  std::unordered_map<int, int> hashed;
  std::vector<std::vector<int>> rows;
  for (int i = 0; i < 200000; i++) {
    numbers.push_back(i);
    points.push_back({i, -i});
    chain.push_back(i);
    sorted[i] = hashed[i] = i;
    rows.push_back({i, i});
  }
  ready();
}
