// A library whose Natvis file, foreign.natvis, was written for Visual Studio and its complete debug information.
#include <array>
#include <atomic>
#include <memory>
#include <string>
#include <vector>

#line 1 "library.h"
enum Colour { Red, Green };

namespace lib {
// Nothing uses these typedefs and constants, so compilers leave them out.
template <class T> struct Buffer {
  typedef T value_type;
  void *start;
  int size;
};
template <class T> struct Slots {
  typedef T Entry;
  void *start;
};
template <class T> struct Fixed {
  enum { N = 2 };
  T items[4];
};
template <class T> struct Strided {
  enum { Stride = 2 };
  T items[8];
};
template <class T> struct Paged {
  typedef T Page;
  void *start;
  int size;
};

template <class T> struct Unset {
  static const int limit;
  T value;
};

struct Span {
  int length;
};
template <class T> struct Word : Span {
  typedef Span base_type;
};
template <class T> struct Letter : Span {
  struct traits {
    enum { length = 1 };
  };
};
struct Blank {};
template <class T> struct Pair : Span, Blank {
  typedef Blank second_base;
};

template <class... T> struct Pack {
  struct Item {
    int wrong;
  } own;
  void *start;
};

enum Order { Big, Little };
template <Order O> struct Wire {
  unsigned char bytes[2];
};

template <class T> struct Flags {
  enum { Count = 5 } count = Count;
  int colour;
  void *payload;
};
struct Real {
  float single;
  double twice;
};
struct Row {
  int size;
  int items[6];
};
struct Choice {
  int items[2];
};

template <class T> struct Keys {
  T first;
  int spare;
};

inline namespace __2 {
enum class Kind { None, Whole };
struct Cell {
  int value;
};
struct Tagged {
  Kind kind;
  void *content;
};
} // namespace __2

struct Owner {
  std::vector<int> numbers;
  std::unique_ptr<int> only;
  std::shared_ptr<int> shared;
  std::array<short, 2> both;
  std::atomic<int> counter;
  std::string name;
};
} // namespace lib

#line 1 "foreign.cc"
// The program's own names, which the library's entries do not mean.
typedef float value_type;
value_type ratio;
enum { N = 4 } four = N;
int limit = 99;
struct Item {
  int right;
};

extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  typedef float Page;
  Page page = four;
  int numbers[] = {1, 2, 3};
  lib::Buffer<int> buffer{numbers, 3};
  lib::Slots<int> slots{numbers};
  lib::Fixed<int> fixed{{1, 2, 3, 4}};
  lib::Strided<int> strided{{0, 1, 2, 3, 4, 5, 6, 7}};
  lib::Paged<int> paged{numbers, 3};
  lib::Unset<int> unset{1};
  lib::Word<char> word{{4}};
  lib::Letter<char> letter{{4}};
  lib::Pair<char> pair{{4}};
  Item item{8};
  lib::Pack<Item> pack{{1}, &item};
  lib::Wire<lib::Big> big{{1, 2}};
  lib::Wire<lib::Little> little{{1, 2}};
  Colour colour = Green;
  lib::Flags<int> flags{lib::Flags<int>::Count, colour, &item};
  lib::Real real{1.5f, -2};
  lib::Row row{6, {1, 2, 3, 4, 5, 6}}, noRow{};
  lib::Choice choice{{1, 2}};
  lib::Keys<int> keys{1, 2};
  lib::Cell cell{5};
  lib::Tagged tagged{lib::Kind::Whole, &cell};
  lib::Owner owner{{4, 5}, std::make_unique<int>(6), std::make_shared<int>(7), {8, 9}, {10}, "elm"};
  owner.numbers.reserve(16);
  ready();
}
