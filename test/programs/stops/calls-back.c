// Has the C library call a function of crashing-library.c.
#include <stdlib.h>

int boom();

int main(void) {
  int numbers[] = {2, 1};
  qsort(numbers, 2, sizeof(int), boom); // @qsort
}
