// A short program with calls, a loop, overloads and an exception.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

struct Point { int x, y; };

int total = 0;

int twice(int n) {
  int result = n * 2;  // @twice
  return result;
}

template <class T> T same(T value) { return value; }  // @same

void fail() { throw std::runtime_error("no"); }

int main(int argc, char **argv) {
  Point point{3, 4};           // @first
  int doubled = twice(point.x);  // @call
  for (int i = 0; i < 5; i++) {  // @after-call
    total += twice(i);         // @loop
  }
  same(1);                     // @after-loop
  same(2.5);
  try {
    fail();
  } catch (const std::exception &) {
    std::printf("total %d\n", total);  // @print
  }
  return argc > 1 ? std::atoi(argv[1]) : doubled - 6;  // @last
}
