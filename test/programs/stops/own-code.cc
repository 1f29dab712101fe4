// Calls that pass through libraries on their way to the program's own functions.
#include <algorithm>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <unistd.h>
#include <vector>

struct Shop {
  int stock;
  explicit Shop(int stock) : stock(stock) {}
  int sell(std::string what, int n) {
    return n; // @sell
  }
};

int twice(int n) {
  return 2 * n; // @twice
} // @twice-end

int compare(const void *left, const void *right) {
  return *(const int *)left - *(const int *)right; // @compare
}

void busy() {
  for (int i = 0; i < 3000000; i++) twice(i);
}

int main() {
  std::vector<int> counts{3, 1, 2};
  auto shop = std::make_unique<Shop>(5); // @make
  shop->sell("x", counts[0]);            // @pointer
  std::function<int(int)> call = twice;  // @wrap
  int result = call(21);                 // @function
  std::sort(counts.begin(), counts.end(), [](int a, int b) { // @sort
    return a > b;                                            // @lambda
  });
  qsort(counts.data(), counts.size(), sizeof(int), compare); // @qsort
  std::vector<std::string> many(200000, "long enough to be on the heap"); // @many
  std::thread(busy).join();                                               // @join
  try {
    counts.at(9) = 0; // @throws
  } catch (...) {
    counts.clear(); // @handler
  }
  if (getenv("SLEEP")) sleep(1000); // @sleep
  return result;                    // @return
}
