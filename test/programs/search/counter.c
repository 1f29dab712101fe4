// Counts for ever with "wait", and otherwise copies its input to its output.
#include <stdio.h>
#include <string.h>
#include <unistd.h>

struct item { int x; struct item *next; };

int doubled(int number) { return 2 * number; }

int visit(struct item *item) {

  return item->x; // @visit
}

int main(int argc, char **argv) {
  const char *mode = argc > 1 ? argv[1] : "";
  struct item items[3] = {{215, &items[1]}, {216, NULL}, {217, &items[0]}};
  int (*action)(struct item *) = visit;
  do {
    for (int at = 0; at < 3; at++) action(&items[at]);
  } while (strcmp(mode, "wait") == 0 && puts("waiting") && !fflush(stdout) && !sleep(1));
  for (int byte; (byte = getchar()) != EOF;) putchar(byte);
  fflush(stdout);
  return 0; // @end
}
