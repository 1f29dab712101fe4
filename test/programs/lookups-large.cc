// Containers that take long to search from their start.
#include <list>
#include <map>
#include <set>
#include <string>
#include <strings.h>
#include <unordered_map>

struct IgnoringCase {
  bool operator()(const std::string &a, const std::string &b) const { return strcasecmp(a.c_str(), b.c_str()) < 0; }
};
struct Tree {
  int id, height;
  bool operator<(const Tree &other) const { return id < other.id; }
};

Tree planted{1, 2}, grown{1, 30};
std::set<Tree> trees{planted};
std::map<int, int> sorted;
std::unordered_map<long, int> hashed;
std::unordered_map<std::string, int> byName;
std::map<std::string, int, IgnoringCase> anyCase{{"Elm", 1}};
std::list<int> chain(1000000);

extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  for (int i = 0; i < 100000; i++) sorted[i] = hashed[-i] = byName["the name " + std::to_string(i)] = i;
  ready();
}
