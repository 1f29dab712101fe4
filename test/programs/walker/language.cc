// The C++ language's own kinds of value.
#include <cmath>
#include <cstdint>
#include <limits>

struct Left { int left = 1; virtual ~Left() = default; };
struct Right { int right = 2; virtual ~Right() = default; };
struct Both : Left, Right { int both = 3; };
struct Top { int top = 10; };
struct East : virtual Top { int east = 11; };
struct West : virtual Top { int west = 12; };
struct Diamond : East, West { int diamond = 13; };
struct Counter { static int total; static constexpr int limit = 5; int own; };
int Counter::total = 77;
enum Access : unsigned { Read = 1, Write = 2, Run = 4, All = 7 };
enum Colour { Red, Green, Blue, Black };
enum class Huge : uint64_t { Top = UINT64_MAX };
struct Bits { unsigned low : 3; int : 2; int negative : 7; uint64_t wide : 60; Colour colour : 2; bool flag : 1; };
union Either { int whole; unsigned char bytes[4]; };
struct Nested { struct { struct { int deep; }; }; };
struct Hidden;
struct Pair { int first; int second; int sum() { return first + second; } };
struct Partner;
struct Holder { Partner &partner; int n; };
struct Partner { Holder holder; };
struct Outer { int pad; Partner partner; };
struct Link { int value; Link *next; };
typedef unsigned short Port;

int global = 41;
static int file_static = 42;
namespace space { int inner = 43; }
thread_local int per_thread = 44;
int calls = 0;

int twice(int n) { calls++; return 2 * n; }

int look(int argument, const Pair &by_reference, int length) {
  static int kept = 6;
  Both both;
  Right *as_right = &both;
  Right &right_reference = both;
  Diamond diamond;
  East east;
  Counter counter{1};
  Access access = Access(Read | Run), stray = Access(Write | 16);
  Colour unnamed = Colour(9);
  Huge huge = Huge::Top;
  Bits bits{5, -64, 0xfedcba987654321, Blue, true};
  Either either{0x04030201};
  Nested nested{{{8}}};
  Hidden *hidden = reinterpret_cast<Hidden *>(&global);
  void *anything = &global;
  struct { decltype(nullptr) null; } nothing{};
  int (*function)(int) = twice;
  int Pair::*data_member = &Pair::second;
  int (Pair::*method)() = &Pair::sum;
  Port port = 65535;
  signed char tiny = -128;
  int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
  int variable[length];
  for (int i = 0; i < length; i++) variable[i] = i * i;
  __int128 lowest = -(__int128(1) << 126) * 2;
  unsigned __int128 highest = ~(unsigned __int128)0;
  double odd[] = {NAN, INFINITY, -INFINITY, -0.0, 5e-324};
  float tenth = 0.1f;
  long double precise[] = {0.1L, 1.5L, -1e4000L, 1 + std::numeric_limits<long double>::epsilon(), INFINITY, 0};
  __float128 quad = 1 / __float128(3);
  _Float16 half = -1.5;
  _Complex double complex {1.5, 2.0};
  const char *literal = "literal", *null_text = nullptr, *wild_text = reinterpret_cast<char *>(8);
  char buffer[16] = "short", full[3] = {'a', 'b', 'c'}, holed[4] = {'a', 0, 'b', 0};
  const wchar_t *wide = L"wide 世界";
  char16_t utf16[8] = u"😀 16";
  Outer outer{0, {{outer.partner, 4}}};
  Link links[3] = {{0, links + 1}, {1, links + 2}, {2, links}};
  Link *high = reinterpret_cast<Link *>(0xdeadbeefdeadbeef);
  int &&temporary = 9;
  return argument + kept + file_static + per_thread;  // @look
}

int main() { return look(5, Pair{1, 2}, 4) == 0; }
