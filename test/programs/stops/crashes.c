// Dies in the way that its argument names.
#include <assert.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

int shared;

int descend(int depth) {
  volatile char room[4000];
  room[0] = (char)depth;
  return descend(depth + 1) + room[0];
}

void *overflow(void *unused) { return (void *)(long)descend(0); }

void *race(void *unused) {
  shared++;
  return NULL;
}

int main(int argc, char **argv) {
  pthread_t thread;
  int *block = malloc(8);
  volatile int most = INT_MAX;
  if (!strcmp(argv[1], "write")) *(volatile int *)0x1234 = 1;
  if (!strcmp(argv[1], "garbage")) *(volatile int *)0x4141414141414141 = 1;
  if (!strcmp(argv[1], "sent")) raise(SIGSEGV);
  if (!strcmp(argv[1], "overflow")) overflow(NULL);
  if (!strcmp(argv[1], "thread")) pthread_create(&thread, NULL, overflow, NULL), pthread_join(thread, NULL);
  if (!strcmp(argv[1], "assert")) assert(argc == 99);
  if (!strcmp(argv[1], "add")) most += argc;
  if (!strcmp(argv[1], "race")) pthread_create(&thread, NULL, race, NULL), race(NULL), pthread_join(thread, NULL);
  free(block);
  if (!strcmp(argv[1], "twice")) free(block);
  if (!strcmp(argv[1], "freed")) return block[1];
  return 0;
}
