// Throws and catches one of each kind; or, given a way, dies of an exception.
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace shop {
struct Tagged {
  virtual ~Tagged() = default;
  long tag = 7;
};
struct SoldOut : Tagged, virtual std::exception {
  std::string text = "no pears are left in the whole shop";
  const char *what() const noexcept override { return text.c_str(); }
};
struct Closed : std::runtime_error {
  Closed() : runtime_error("not this") {}
  const char *what() const noexcept override { return "closed"; }
};
int asked;
struct Counting : std::runtime_error {
  Counting() : runtime_error("nor this") {}
  const char *what() const noexcept override { return asked++ ? "again" : "first"; }
};
} // namespace shop

template <class T> void attempt(T thrown) {
  try {
    throw thrown;
  } catch (...) {
  }
}

void promise_nothing(void (*work)()) noexcept { work(); }

int main(int argc, char **argv) {
  std::string way = argc > 1 ? argv[1] : "";
  attempt(4);
  attempt(std::runtime_error("full"));
  attempt(shop::SoldOut());
  attempt(shop::Closed());
  attempt(shop::Counting());
  attempt("plain text");
  if (way == "thread") std::thread([] { (void)std::vector<int>().at(3); }).join();
  if (way == "noexcept") promise_nothing([] { throw shop::SoldOut(); });
  if (way == "stored") std::rethrow_exception(std::make_exception_ptr(std::logic_error("kept")));
  if (way == "library") (void)std::filesystem::file_size("/no/such/file");
  if (way == "terminate") std::terminate();
  try {
    throw shop::Closed();
  } catch (...) {
    if (way == "abort") abort();
  }
  return shop::asked;
}
