// One thread spins. The other passes a mark once, and then sleeps through signals.
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

volatile long spins;

int answer(void) { return 42; }
void on_signal(int number) { (void)number; }

void *spin(void *unused) {
  for (;;) spins++;
  return unused;
}

int main(void) {
  pthread_t spinner;
  signal(SIGUSR1, on_signal);
  pthread_create(&spinner, NULL, spin, NULL);
  while (!spins) usleep(100);
  spins = 1;  // @mark
  for (;;) pause();
}
