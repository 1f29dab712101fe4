// The C idioms that docs/views.md has recipes for.
#include <stddef.h>

struct vec {
  int *items;
  size_t len;
};
typedef struct {
  int count;
  short *items;
} packet;
struct slice {
  char *p;
  size_t len;
};
struct val {
  enum { INT, STR } tag;
  union {
    long i;
    char *s;
  } u;
};
struct list_head {
  struct list_head *next, *prev;
};
struct task {
  int id;
  struct list_head link;
};
struct queue {
  int spare;
  struct list_head tasks;
};
struct box {
  void *payload;
};

int numbers[] = {1, 2, 3};
short shorts[] = {4, 5};
struct vec vec = {numbers, 3};
packet sent = {2, shorts};
struct slice slice = {"hello world", 5};
struct val number = {INT, {.i = 42}}, text = {STR, {.s = "elm"}};
struct box box = {&vec};
extern struct queue queue;
extern struct task second;
struct task first = {1, {&second.link, &queue.tasks}}, second = {2, {&queue.tasks, &first.link}};
struct queue queue = {0, {&first.link, &second.link}};

// With optimisation, the argument is in two registers.
__attribute__((noipa)) int ready(struct vec held) { return held.items[held.len - 1]; }

int main(void) { return ready(vec) - 3; }
