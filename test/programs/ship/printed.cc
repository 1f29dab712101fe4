// Values for `varwalk dump`. Stop in ready(), look at frame 1.
#include <cstdio>
#include <string>
#include <tuple>
#include <vector>

struct Link { int n; Link *next; };

namespace shop {
int total(int price) {
  return price * 2;  // @total
}
}

void ready() {}
void bare() {}

int main(int argc, char **argv) {
  std::tuple<int, std::string> pair{42, "two"};
  std::string controls = "bell\a escape\x1b[2J c1\xc2\x9b";
  std::vector<int> many(5000, 7);
  std::vector<std::string> args(argv + 1, argv + argc);
  Link *chain = nullptr;
  for (int n = 0; n < 100; n++) chain = new Link{n, chain};
  for (int price = 10; price < 15; price++) shop::total(price);
  std::puts("from the program");
  ready();
  bare();
  return 4;
}
