// Ends in the way that its argument names.
#include <cassert>
#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>
#include <unistd.h>
#include <vector>

struct Order {
  int id;
  std::string customer;
  Order *next;
};

int total(const Order *order, std::vector<int> prices) {
  std::map<std::string, int> stock{{"elm", 5}};
  return order->next->id; // @null
}

int descend(int depth) { return descend(depth + 1) + 1; }

static sigjmp_buf recovery;
static void recover(int) { siglongjmp(recovery, 1); }
static void raise_again(int number) {
  signal(number, SIG_DFL);
  raise(number);
}
static void ignore(int) {}

int main(int, char **words) {
  std::string how = words[1];
  Order order{7, "kim\x1b[2J", nullptr};
  if (how == "recover") {
    signal(SIGSEGV, recover);
    signal(SIGUSR1, ignore);
    for (int i = 0; i < 100; i++) raise(SIGUSR1);
    if (!sigsetjmp(recovery, 1)) total(&order, {});
  }
  if (how == "again") signal(SIGSEGV, raise_again);
  if (how == "null" || how == "again") total(&order, std::vector<int>(100, 3));
  if (how == "throw") throw std::out_of_range("no such order");
  if (how == "assert") assert(order.id == 8);
  if (how == "overflow") descend(0);
  if (how == "alarm") ualarm(1000, 0), pause();
  if (how == "signal") raise(atoi(words[2]));
  if (how == "hang") puts("waiting"), pause();
  if (how == "count") {
    int bytes = 0;
    while (getchar() != EOF) bytes++;
    printf("%d bytes\n", bytes);
    return 42;
  }
}
