// libstdc++'s types that are no containers, and those that compilers only declare.
#include <chrono>
#include <cstring>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <valarray>
#include <vector>
#if __has_include(<expected>)
#include <expected>
#endif

struct Person { std::string name; int age; };
struct Fault { int code; };
struct Refusal : std::runtime_error { using runtime_error::runtime_error; int code = 7; };
struct Scale { int factor; int operator()(int n) const { return factor * n; } };

int table[4];
int twice(int n) { return 2 * n; }
extern "C" void ready() {}

/** As a variable is before its constructor has run. */
template <class T> T &junk() { return *static_cast<T *>(std::memset(operator new(sizeof(T)), 0x41, sizeof(T))); }

int main() {
  using namespace std::chrono;
  std::string text = "hello", none, roomy(300, 'x'), grid[2][2] = {{"a", "b"}, {"c", "d"}};
  std::wstring wide = L"wide 世界";
  Person person{"Kim", 30};
  std::vector<std::string> words{"ash", "elm", "oak"};
  words.erase(words.begin());
  std::map<std::string, std::string> names{{"k", "v"}};
  std::deque<std::string> queue(300, "q");
  queue.pop_front();
  auto owned = std::make_unique<std::string>("owned");

  std::ostringstream out, silent, rewound;
  out << "n=" << 12 << roomy;
  rewound << "abcdef";
  rewound.seekp(2) << 'X';
  std::istringstream in("1 2");
  std::stringstream both("ab");
  std::wostringstream wide_out;
  wide_out << L"é";

  std::valarray<int> numbers{1, 2, 3}, no_numbers, many(7, 5000);
#ifdef __cpp_lib_expected
  std::expected<int, std::string> good = 5, bad = std::unexpected("no");
  std::expected<void, int> done, failed = std::unexpected(3);
#endif
  milliseconds pause(250);
  duration<double, std::ratio<1, 30>> frames(1.5);
  system_clock::time_point when(seconds(1709210096));

  int base = 4;
  std::function<int(int)> no_target, pointer = twice, object = Scale{3}, lambda = [base](int n) { return base + n; },
                          large = [text](int n) { return n + int(text.size()); };

  std::exception_ptr no_error, number = std::make_exception_ptr(42), fault = std::make_exception_ptr(Fault{9}),
                     standard = std::make_exception_ptr(std::out_of_range("too far")),
                     derived = std::make_exception_ptr(Refusal("not now"));

  std::mutex held, idle;
  std::recursive_mutex nested;
  held.lock(), nested.lock(), nested.lock();
  auto shared = std::make_shared<int>(1), second = shared;
  std::weak_ptr<int> weak = shared, expired = std::make_shared<int>(2);

  const unsigned char *xml = (const unsigned char *)"title", bytes[8] = "raw", noise[] = {1, 2, 0}, *binary = noise;
  char buffer[16] = "hi\0vious text";
  wchar_t wide_buffer[8] = L"é\0old";

  auto &junk_text = junk<std::string>();
  auto &junk_stream = junk<std::ostringstream>();
  auto &junk_numbers = junk<std::valarray<int>>();
  auto &junk_function = junk<std::function<int(int)>>();
  auto &junk_error = junk<std::exception_ptr>();
  ready();  // @end
}
