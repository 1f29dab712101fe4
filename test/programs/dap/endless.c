// Holds more values than a walk can visit in a moment.
#include <stdlib.h>

int main(void) {
  int (*block)[50000000] = calloc(1, sizeof *block);
  return (*block)[0];  // @ready
}
