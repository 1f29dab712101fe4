// Names each program that loads it.
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
__attribute__((constructor)) static void loaded(void) {
  printf("loaded by %s\n", program_invocation_short_name);
  fflush(stdout);
}
