/* After the fork, the parent's `owner` differs from the child's. */
#include <unistd.h>

int owner = 0;

int main(void) {
  if (fork() == 0) _exit(0);
  owner = 1;
  return 0; /* @parent */
}
