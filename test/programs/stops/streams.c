// Copies its input to its output, and its arguments to its errors.
#include <stdio.h>

int main(int argc, char **argv) {
  for (int c; (c = getchar()) != EOF;) putchar(c); // @copy
  fflush(stdout);
  for (int i = 1; i < argc; i++) fprintf(stderr, "[%s]", argv[i]);
  return argc;
}
