/* As many threads as the argument says: two in a deadlock, and the rest idle. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

pthread_mutex_t pair[2], calm;
pthread_cond_t never;
pthread_barrier_t both_hold;

static void *cross(void *side) {
  pthread_mutex_lock(&pair[side != 0]);
  pthread_barrier_wait(&both_hold);
  pthread_mutex_lock(&pair[side == 0]);
  return 0;
}

static void *idle(void *unused) {
  pthread_mutex_lock(&calm);
  for (;;) pthread_cond_wait(&never, &calm);
}

int main(int count, char **words) {
  pthread_t thread;
  pthread_attr_t small;
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 1 << 17);
  pthread_barrier_init(&both_hold, 0, 2);
  for (long i = 0; i < atol(words[1]) - 1; i++)
    if (pthread_create(&thread, &small, i < 2 ? cross : idle, (void *)i)) return 1;
  sleep(1);
  printf("ready %d\n", getpid());
  fflush(stdout);
  pause();
}
