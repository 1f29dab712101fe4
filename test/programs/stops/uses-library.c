// Crashes in crashing-library.c; or, given an argument, calls it for ever.
#include <stdio.h>
#include <unistd.h>

int boom(int *p);

int main(int argc, char **argv) {
  if (argc == 1) return boom(NULL);
  printf("ready %d\n", getpid());
  fflush(stdout);
  for (;; usleep(10000)) boom(&argc);
}
