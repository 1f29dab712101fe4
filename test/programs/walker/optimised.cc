// Built with -O2: values in registers, in pieces, and gone.
#include <cstdio>
#include <string_view>

struct Pair { long first; long second; };
struct Small { int whole; unsigned low : 4; int high : 12; };

__attribute__((noipa)) void sink(long) {}

__attribute__((noipa)) long look(int number, double ratio, Pair pair, std::string_view text, Small small) {
  asm volatile("nop" ::: "memory");  // @registers
  std::printf("number=%d low=%u\n", number, small.low);
  return ratio + pair.first + pair.second + text.size() + text[0] + small.high + small.whole;
}

__attribute__((noipa)) long lose(long seed) {
  long gone = look(7, 2.5, {3, 4}, "view", {1, 9, -5});
  Pair half{seed, look(0, 0, {}, "x", {})};
  const int folded = 12;
  sink(gone + half.second);
  sink(folded);  // @lost
  return half.first;
}

int main() { return lose(21) != 21; }
