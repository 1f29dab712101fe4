// Waits inside a library, under a name that holds markup, an escape and a right-to-left override.
#include <sys/prctl.h>
#include <unistd.h>

int main(void) {
  char name[] = "<i>\033[1m\xe2\x80\xae" "abc";  // @first
  char key = 0;
  prctl(PR_SET_NAME, name);  // @third
  write(1, "waiting\n", 8), read(0, &key, 1);  // @waits
  return key;  // @after
}
