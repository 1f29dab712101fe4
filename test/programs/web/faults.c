// Measures a typed line, and then reads through a wild pointer.
#include <stdio.h>
#include <string.h>

int main(void) {
  static char line[20000];
  puts("Line?");
  if (fgets(line, sizeof line, stdin)) printf("%zu bytes\n", strlen(line));
  return *(volatile int *)0x1234;
}
