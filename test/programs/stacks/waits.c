/* Threads in every kind of wait, each named for its part. `ready` is called once they all sleep. */
#define _GNU_SOURCE
#include <dirent.h>
#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

struct account {
  long balance;
  pthread_mutex_t guard;
} accounts[3];
pthread_mutex_t ring[3], twice, orphan, slow[2], gate, outer, kept, calm, inherited[2], inherited_twice, handled[2];
pthread_mutex_t *heap[2];
pthread_rwlock_t written, read_only;
pthread_cond_t never, woken;
pthread_barrier_t barrier;
sem_t semaphore;
/* Has all the looks of a mutex that its waiter holds. */
int lookalike[10];

static _Atomic int started, holding, released;
static pthread_t joiner_thread, handler_thread;

struct part {
  const char *name;
  void (*play)(struct part *);
  pthread_mutex_t *first, *second;
};

/* Says that this thread has what it holds, and waits until all have. */
static void hold(void) {
  holding++;
  while (!released) usleep(1000);
}

static void lock_both(struct part *part) {
  if (part->first) pthread_mutex_lock(part->first);
  hold();
  pthread_mutex_lock(part->second); // @second
  abort();
}

static void lock_with_limit(struct part *part) {
  struct timespec limit = {time(0) + 3600};
  pthread_mutex_lock(part->first);
  hold();
  pthread_mutex_timedlock(part->second, &limit);
  abort();
}

static void leave_locked(struct part *part) {
  pthread_mutex_lock(part->first);
  hold();
}

static void write_then_lock(struct part *part) {
  pthread_rwlock_wrlock(&written);
  hold();
  pthread_mutex_lock(part->second);
  abort();
}

static void lock_then_read(struct part *part) {
  pthread_mutex_lock(part->first);
  hold();
  pthread_rwlock_rdlock(&written);
  abort();
}

static void write_second(struct part *part) {
  hold();
  pthread_rwlock_wrlock(&written);
  abort();
}

static void read_and_rest(struct part *part) {
  pthread_rwlock_rdlock(&read_only);
  hold();
  for (;;) sleep(3600);
}

static void write_after_reader(struct part *part) {
  hold();
  pthread_rwlock_wrlock(&read_only);
  abort();
}

static void *join_joiner(void *unused) {
  prctl(PR_SET_NAME, "joined");
  pthread_mutex_lock(&outer);
  abort();
}

static void lock_then_join(struct part *part) {
  pthread_mutex_lock(&outer);
  pthread_create(&joiner_thread, 0, join_joiner, 0);
  hold();
  pthread_join(joiner_thread, 0);
  abort();
}

static void idle(struct part *part) {
  hold();
  pthread_mutex_lock(&calm);
  for (;;) pthread_cond_wait(&never, &calm);
}

static void wait_to_be_woken(struct part *part) {
  pthread_mutex_lock(&kept);
  holding++;
  for (;;) pthread_cond_wait(&woken, &kept);
}

static void wake_and_keep(struct part *part) {
  hold();
  pthread_mutex_lock(&kept);
  pthread_cond_signal(&woken);
  sem_wait(&semaphore);
  abort();
}

static void wait_at_barrier(struct part *part) {
  hold();
  pthread_barrier_wait(&barrier);
  abort();
}

static void pretend(struct part *part) {
  lookalike[0] = 2, lookalike[2] = gettid(), lookalike[3] = 1;
  hold();
  for (;;) syscall(SYS_futex, lookalike, FUTEX_WAIT_PRIVATE, 2, 0);
}

static void rest_in_handler(int signal) {
  for (;;) pause();
}

static void lock_until_signal(struct part *part) {
  handler_thread = pthread_self();
  lock_both(part);
}

static void *play(void *argument) {
  struct part *part = argument;
  prctl(PR_SET_NAME, part->name);
  part->play(part);
  return 0;
}

static void start(const char *name, void (*what)(struct part *), pthread_mutex_t *first, pthread_mutex_t *second) {
  struct part *part = malloc(sizeof *part);
  pthread_attr_t small;
  pthread_t thread;
  *part = (struct part){name, what, first, second};
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 1 << 16);
  started++;
  pthread_create(&thread, &small, play, part);
}

static pthread_mutex_t *make(pthread_mutex_t *mutex, int type, int robust, int protocol, int shared) {
  pthread_mutexattr_t how;
  pthread_mutexattr_init(&how);
  pthread_mutexattr_settype(&how, type);
  pthread_mutexattr_setrobust(&how, robust);
  pthread_mutexattr_setprotocol(&how, protocol);
  pthread_mutexattr_setpshared(&how, shared);
  pthread_mutex_init(mutex, &how);
  return mutex;
}

/* Until `resting` threads are in a long sleep, and all others but this one in a futex call. */
static void settle(int resting) {
  for (int quiet = 0; quiet < 3; usleep(2000)) {
    int others = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) {
      char path[300], call[8] = "";
      snprintf(path, sizeof path, "/proc/self/task/%s/syscall", task->d_name);
      FILE *file = task->d_name[0] == '.' ? 0 : fopen(path, "r");
      if (!file) continue;
      others += fgets(call, sizeof call, file) && strncmp(call, "202 ", 4);
      fclose(file);
    }
    closedir(tasks);
    quiet = others == resting + 1 ? quiet + 1 : 0;
  }
}

void ready(void) {}

int main(void) {
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  signal(SIGURG, rest_in_handler);
  pthread_barrier_init(&barrier, 0, 2);
  sem_init(&semaphore, 0, 0);
  make(&ring[0], PTHREAD_MUTEX_RECURSIVE, 0, 0, 0);
  make(&ring[1], PTHREAD_MUTEX_ERRORCHECK, 0, 0, 0);
  make(&ring[2], PTHREAD_MUTEX_ADAPTIVE_NP, 0, 0, 0);
  heap[0] = make(malloc(sizeof(pthread_mutex_t)), 0, PTHREAD_MUTEX_ROBUST, 0, 0);
  heap[1] = make(malloc(sizeof(pthread_mutex_t)), 0, 0, 0, PTHREAD_PROCESS_SHARED);
  make(&inherited[0], 0, 0, PTHREAD_PRIO_INHERIT, 0);
  make(&inherited[1], 0, 0, PTHREAD_PRIO_INHERIT, 0);
  make(&inherited_twice, 0, 0, PTHREAD_PRIO_INHERIT, 0);

  start("pay", lock_both, &accounts[1].guard, &accounts[2].guard);
  start("refund", lock_both, &accounts[2].guard, &accounts[1].guard);
  start("bystander", lock_both, 0, &accounts[1].guard);
  start("ring0", lock_both, &ring[0], &ring[1]);
  start("ring1", lock_both, &ring[1], &ring[2]);
  start("ring2", lock_both, &ring[2], &ring[0]);
  start("robust", lock_both, heap[0], heap[1]);
  start("shared", lock_both, heap[1], heap[0]);
  start("inherits0", lock_both, &inherited[0], &inherited[1]);
  start("inherits1", lock_both, &inherited[1], &inherited[0]);
  start("inherits twice", lock_both, &inherited_twice, &inherited_twice);
  start("twice", lock_both, &twice, &twice);
  start("writer", write_then_lock, 0, &gate);
  start("reader", lock_then_read, &gate, 0);
  start("second writer", write_second, 0, 0);
  start("joiner", lock_then_join, 0, 0);

  /* None of these is in a deadlock. */
  start("patient", lock_both, &slow[0], &slow[1]);
  start("impatient", lock_with_limit, &slow[1], &slow[0]);
  start("leaver", leave_locked, &orphan, 0);
  start("heir", lock_both, 0, &orphan);
  start("resting reader", read_and_rest, 0, 0);
  start("late writer", write_after_reader, 0, 0);
  start("woken", wait_to_be_woken, 0, 0);
  start("waker", wake_and_keep, 0, 0);
  start("at barrier", wait_at_barrier, 0, 0);
  start("pretender", pretend, 0, 0);
  start("in handler", lock_until_signal, &handled[0], &handled[1]);
  start("awaits handler", lock_both, &handled[1], &handled[0]);
  for (int i = 0; i < 5; i++) start("idle", idle, 0, 0);

  while (holding < started) usleep(1000);
  released = 1;
  settle(1);
  pthread_kill(handler_thread, SIGURG);
  settle(2);
  ready();
  printf("ready %d\n", getpid()); // @settled
  fflush(stdout);
  for (;;) pause();
}
