// Built with -g3, at -O0 and -O2: expressions whose results are in no variable, and macros with effects.
#include <complex.h>
#include <stdio.h>

#define VALVE_OPEN valve = 9
#define NEXT_TICKET ticket()
#define STEP (++valve)
#define CLEAR (count = 0)
#define SKIP p++
#define THIRD (p + 2)
#define IS_SHUT (valve == 0)

struct link { struct link *next; };
struct task { int id; struct link link; };
struct range { int *begin, *end; };
enum mode { Slow, Fast };

int valve, tickets, a[4] = {10, 20, 30, 40};
struct task task = {7, {0}};
struct link head = {&task.link};
struct range range = {a, a + 3};
__int128 wide = (__int128)1 << 70;
char sparse[1 << 20] = {'a', [900000] = 'z'}, roomy[1 << 20] = "a";
double complex z = 1.5 + 2 * I;

int ticket(void) { return ++tickets; }

static int inner(int n) {
  int twice = n * 2;
  printf("%d\n", twice);  // @inlined
  return twice + 1;
}

__attribute__((noipa)) int look(int *p, const char *s, int count) {
  const enum mode mode = Fast;
  __asm__ volatile("nop" ::: "memory");  // @look
  if (!count) goto done;
  printf("%d %s %d %d\n", *p, s, count, mode);
done:
  return count;
}

int main(int argc, char **argv) {
  return look(a, "hello world", 5) + inner(argc + 1);
}
