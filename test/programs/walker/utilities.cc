// The standard library's types that are no containers, and those that compilers only declare.
#include <chrono>
#include <cstring>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <valarray>
#include <vector>
#if __has_include(<expected>)
#include <expected>
#endif

struct Person { std::string name; int age; };
struct Fault { int code; };
struct Refusal : std::runtime_error { using runtime_error::runtime_error; int code = 7; };
struct Scale { int factor; int operator()(int n) const { return factor * n; } };

std::function<int(int)> stripped_function();
std::exception_ptr stripped_error();

int table[4];
int twice(int n) { return 2 * n; }
extern "C" void ready() {}

/** As a variable is before its constructor has run. */
template <class T> T &junk(int byte = 0x41) { return *static_cast<T *>(std::memset(operator new(sizeof(T)), byte, sizeof(T))); }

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
  std::stringstream consumed, emptied("old");
  consumed << "one two";
  consumed >> none;
  none.clear(), emptied.str("");
  std::stringbuf bare("bare");
  std::wostringstream wide_out;
  wide_out << L"é";

  std::valarray<int> numbers{1, 2, 3}, no_numbers, many(7, 5000);
#ifdef __cpp_lib_expected
  std::expected<int, std::string> good = 5, bad = std::unexpected("no");
  std::expected<void, int> done, failed = std::unexpected(3);
  std::expected<std::vector<int>, int> roomy_value = std::vector<int>(1000, 7), spoilt = roomy_value, mended = std::unexpected(1);
  spoilt = std::unexpected(4), mended = std::vector{8};
  std::expected<std::expected<int, char>, int> inner_error(std::in_place, std::unexpected('e'));
  auto &junk_expected = junk<std::expected<int, int>>();
#endif
  milliseconds pause(250);
  duration<double, std::ratio<1, 30>> frames(1.5);
  system_clock::time_point when(seconds(1709210096));
  seconds no_time{};
  minutes overdue(-90);
  auto longest = nanoseconds::max();
  system_clock::time_point epoch, just_before = epoch - microseconds(1);
  time_point<system_clock, seconds> landing(seconds(-14182940)), last(seconds(253402300799)), never(seconds::max());
  time_point<system_clock, duration<int, std::ratio<86400>>> day(duration<int, std::ratio<86400>>(47541));
  time_point<system_clock, duration<double>> inexact(duration<double>(0.5));
  steady_clock::time_point uptime(seconds(3));

  int base = 4;
  std::function<int(int)> no_target, pointer = twice, object = Scale{3}, lambda = [base](int n) { return base + n; },
                          large = [text](int n) { return n + int(text.size()); };

  std::exception_ptr no_error, number = std::make_exception_ptr(42), fault = std::make_exception_ptr(Fault{9}),
                     standard = std::make_exception_ptr(std::out_of_range("too far")),
                     derived = std::make_exception_ptr(Refusal("not now"));

  auto foreign_function = stripped_function();
  auto foreign_error = stripped_error();

  std::mutex held, idle;
  std::recursive_mutex nested;
  held.lock(), nested.lock(), nested.lock();
  std::mutex released, abandoned;
  released.lock(), released.unlock();
  std::thread([&] { abandoned.lock(); }).join();
  std::timed_mutex timed;
  timed.lock();
  std::shared_mutex unshared, read_twice, written, was_written;
  read_twice.lock_shared(), read_twice.lock_shared(), written.lock(), was_written.lock(), was_written.unlock();
  std::shared_timed_mutex read_once;
  read_once.lock_shared();
  // These two keep more than a flag in their lock word.
  pthread_mutex_t robust, with_ceiling;
  pthread_mutexattr_t kinds[2];
  pthread_mutexattr_init(kinds), pthread_mutexattr_setrobust(kinds, PTHREAD_MUTEX_ROBUST);
  pthread_mutexattr_init(kinds + 1), pthread_mutexattr_setprotocol(kinds + 1, PTHREAD_PRIO_PROTECT);
  pthread_mutex_init(&robust, kinds), pthread_mutex_init(&with_ceiling, kinds + 1), pthread_mutex_lock(&robust);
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
  auto &junk_mutex = junk<std::mutex>();
  auto &junk_shared_mutex = junk<std::shared_mutex>(0x43);
  auto &junk_time = junk<time_point<system_clock, seconds>>();
  ready();  // @end
}
