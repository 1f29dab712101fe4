// Values for trying orders, budgets, assignment and the changed flag. An argument sets the chain's length.
#include <atomic>
#include <cstdlib>
#include <list>
#include <map>
#include <string>
#include <thread>
#include <vector>

struct Point { int x, y; };
struct Shape { Point corner; int sides; Point points[2]; };
struct Link { Link *next; int value; };
struct Flags { unsigned low : 3; int high : 5; };
enum class Mode { Off, On };

int calls = 0;
int bump() { return ++calls; }
std::atomic<bool> parked{false};
int many[3000000];

void park(int in_thread) {
  parked = true;
  for (;;) std::this_thread::sleep_for(std::chrono::seconds(1));
}

void no_locals() {
  calls += 0;  // @no-locals
}

int recurse(int depth) {
  int own = depth * 10;
  return depth == 0 ? own : recurse(depth - 1) + own;  // @recurse
}

int main(int argc, char **argv) {
  std::thread(park, 99).detach();
  while (!parked) std::this_thread::yield();
  Shape shape{{1, 2}, 3, {{4, 5}, {6, 7}}};
  std::vector<int> numbers;
  for (int i = 0; i < 2000; i++) numbers.push_back(i);
  std::vector<float> floats{0.5, -2};
  std::list<long> longs{-1, 5, 6};
  std::vector<bool> bits{true, false};
  signed char small[2] = {-1, 1};
  std::map<int, std::string> names{{1, "one"}, {2, "two"}};
  std::string text = "ünïcode";
  char buffer[6] = "hello";
  const char *pointer_text = "old";
  Flags flags{1, -1};
  Mode mode = Mode::Off;
  std::atomic<int> atomic{1};
  Link *chain = nullptr;
  for (int i = argc > 1 ? std::atoi(argv[1]) : 3; i > 0; i--) chain = new Link{chain, i};
  shape.sides = 4;  // @ready
  numbers.resize(5000), numbers[1] = -1, names[2] = "deux";
  no_locals();
  recurse(2);
  return shape.corner.x + numbers[3] + flags.high + text.size();
}
