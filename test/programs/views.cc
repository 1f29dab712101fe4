// Containers that only test/programs/views.natvis can read, sound and damaged.
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace lib {
inline namespace __2 {
template <class T> struct Vec {
  T *first, *last;
};
} // namespace __2

template <class T, unsigned long N> struct Ring {
  T slots[N];
  unsigned head : 4, count : 4;
};

struct Link {
  Link *next;
};
template <class T> struct Node : Link {
  T value;
};
template <class T> struct List {
  typedef Node<T> node;
  node *spare;
  Link anchor;
};

struct Cell {
  int value;
  Cell *next;
};
struct Chain {
  Cell *head;
};
struct Counted {
  Cell *head;
  long size;
};

struct Branch {
  Branch *left, *right;
  bool nil;
  const char *key;
  int value;
};
struct Tree {
  Branch *root;
  int size;
};
struct Named : Tree {};

struct Table {
  static const int BUCKETS = 4;
  enum State { Free, Used };
  struct Slot {
    State state;
    int key;
    double value;
  } slots[BUCKETS];
};

struct Text {
  const char16_t *units;
  size_t length;
};
struct Grid {
  int rows, columns;
  int *cells;
};
struct Shape {
  virtual ~Shape() {}
};
struct Circle : Shape {
  int radius = 3;
};
template <class T> struct Handle {
  T *object;
  int owners;
};
template <class T> struct Box {
  int tag;
  T content;
};
struct Point {
  int x;
  float y;
};
struct Sealed : Point {
  int z;
};
struct Stack : Vec<int> {};
struct Spinner {
  int mode;
};
struct Echo {
  Echo *other;
};
} // namespace lib

using namespace lib;

int numbers[] = {1, 2, 3, 4, 5, 6};
Cell many[5000];

extern "C" __attribute__((noinline)) void ready() { asm volatile(""); }

int main() {
  Vec<int> vec{numbers, numbers + 3}, none{}, backwards{numbers + 3, numbers};
  Vec<int> wild{numbers, numbers + (1L << 40)};
  Vec<int> rows[] = {vec, none};
  Vec<Vec<int>> nested{rows, rows + 2};
  char letters[] = "hello world";
  Vec<char> word{letters, letters + 5};
  Ring<short, 4> ring{{30, 0, 10, 20}, 2, 3};

  List<long> list, emptyList{};
  Node<long> second{{&list.anchor}, 8}, first{{&second}, 7};
  list.anchor.next = &first;
  emptyList.anchor.next = &emptyList.anchor;

  for (int i = 0; i < 5000; i++) many[i] = {i, i < 4999 ? &many[i + 1] : nullptr};
  Cell round[3] = {{1, round + 1}, {2, round + 2}, {3, round}};
  Cell lasso[5] = {{1, lasso + 1}, {2, lasso + 2}, {3, lasso + 3}, {4, lasso + 4}, {5, lasso + 2}};
  Cell broken[2] = {{1, broken + 1}, {2, (Cell *)8}};
  Chain longChain{many}, roundChain{round}, lassoChain{lasso}, brokenChain{broken}, wildChain{(Cell *)8};
  Counted tooShort{many + 4998, 3};

  Branch nil{&nil, &nil, true}, ash{&nil, &nil, false, "ash", 1}, oak{&nil, &nil, false, "oak", 3};
  Branch elm{&ash, &oak, false, "elm", 2}, knot{&knot, &nil, false, "knot", 0};
  Tree tree{&elm, 3}, knotted{&knot, 1};
  Named named{tree};
  Table table{{{Table::Used, 6, 0.5}, {}, {}, {Table::Used, 7, 1.5}}};

  Text text{u"héllo wörld", 5};
  Grid grid{2, 3, numbers};
  Circle circle;
  Handle<Shape> handle{&circle, 2}, nothing{};
  Box<std::vector<int>> box{0, {4, 5}};
  Box<unsigned long> bits{255, 9};
  Point point{1, 0.1f};
  Sealed sealed{point, 3};
  Stack stack{vec};
  Spinner idle{0}, endless{1};
  Echo echo{&echo};
  ready();
}
