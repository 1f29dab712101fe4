#include <stdlib.h>

int main(void) {
  int *counts = malloc(8);
  free(counts);
  return counts[1];  // @freed
}
