// What the client's and the browser's tests debug. The first argument picks a behaviour.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>
#include <unistd.h>
#include <vector>

enum Colour { Red, Green };
struct Point { int x, y; };

int total = 0;

void values() {
  std::uint64_t widest = 18446744073709551615u;
  float tenth = 0.1f;
  Colour colour = Green;
  Point corner{3, -4};
  Point *same = &corner;
  double samples[3] = {0.5, -1, 1e300};
  std::string markup = "<img src=x onerror=alert(1)>";  // <script>alert(2)</script>
  std::puts("<b>bold?</b> \033[38;2;200;30;40mred\033[0m");
  total += corner.x;  // @values
  total += same->y;   // @values-next
}

int depth(int left) {
  if (left == 0) return total;  // @deepest
  return depth(left - 1) + 1;
}

void talk() {
  char name[64];
  std::printf("Name? ");
  std::fflush(stdout);
  if (std::scanf("%63s", name) == 1) std::printf("Hello, %s; GREETING is %s.\n", name, std::getenv("GREETING"));
}

void worker() {
  for (;;) sleep(1);
}

void idle() {
  std::thread other(worker);
  std::printf("ready %d\n", getpid());
  std::fflush(stdout);
  other.join();
}

int main(int argc, char **argv) {
  const std::string mode = argc > 1 ? argv[1] : "values";  // @main
  for (int i = 2; i < argc; i++) std::printf("[%s]\n", argv[i]);
  if (mode == "values") values();
  if (mode == "deep") depth(250);
  if (mode == "talk") talk();
  if (mode == "idle") idle();
  return 7;
}
