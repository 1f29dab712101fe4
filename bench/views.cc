// Containers that bench/views.ts reads three ways: built in, through Natvis, and through Python printers.
#include <array>
#include <bitset>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stack>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

struct Point {
  int x, y;
};

const int ELEMENTS = 200000;

std::pair<int, int> pairs[ELEMENTS];
std::optional<int> optionals[ELEMENTS];
std::variant<int, float> variants[ELEMENTS];
std::array<int, 2> arrays[ELEMENTS];
std::span<int> spans[ELEMENTS];
std::bitset<4> bitsets[ELEMENTS];
std::stack<int> stacks[ELEMENTS];
std::string strings[ELEMENTS];
std::unique_ptr<int> owners[ELEMENTS];
std::vector<int>::iterator iterators[ELEMENTS];

extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  std::vector<int> numbers;
  std::vector<Point> points;
  std::list<int> chain;
  std::map<int, int> sorted;
  std::unordered_map<int, int> hashed;
  std::vector<std::vector<int>> rows;
  for (int i = 0; i < ELEMENTS; i++) {
    numbers.push_back(i);
    points.push_back({i, -i});
    chain.push_back(i);
    sorted[i] = hashed[i] = i;
    rows.push_back({i, i});
    pairs[i] = {i, i};
    optionals[i] = i;
    variants[i] = i;
    spans[i] = arrays[i] = {i, i};
    bitsets[i] = i;
    stacks[i].push(i);
    strings[i] = "elm";
    owners[i] = std::make_unique<int>(i);
    iterators[i] = rows[i].begin();
  }
  ready();
}
