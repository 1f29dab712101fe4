// Counts for ever with "wait", aborts with "abort", and otherwise copies its input to its output.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct item { int x; struct item *next; };

int visit(struct item *item) {

  return item->x; // @visit
}

int main(int argc, char **argv) {
  const char *mode = argc > 1 ? argv[1] : "";
  struct item items[3] = {{215, &items[1]}, {216, NULL}, {217, &items[0]}};
  int (*action)(struct item *) = visit;
  if (strcmp(mode, "abort") == 0) abort();
  do {
    for (int at = 0; at < 3; at++) action(&items[at]);
  } while (strcmp(mode, "wait") == 0 && puts("waiting") && !fflush(stdout) && !sleep(1));
  for (int byte; (byte = getchar()) != EOF;) putchar(byte);
  fflush(stdout);
  return 0; // @end
}
