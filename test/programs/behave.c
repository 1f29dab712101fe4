// Behaves, or misbehaves, as its first argument says.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

volatile long ticks;
volatile int quit, handled;
int watched;
long many[5];

void tick(void) {
  ticks++;  // @tick
}

void change(void) { watched++; }
void forever(void) { for (;;) pause(); }
int crash(void) { return *(volatile int *)0; }  // @crash
int recurse(int depth) { return recurse(depth + 1) + 1; }  // @recurse
void on_signal(int number) { handled = number; }

void *worker(void *name) {
  pthread_setname_np(pthread_self(), name);
  while (!quit) {
    tick();
    usleep(1000);
  }
  return NULL;
}

void in_child(void) {
  puts("child");  // @child
}

static void ready(void) {
  prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
  printf("ready %d\n", getpid());
}

int main(int argc, char **argv, char **env) {
  setvbuf(stdout, NULL, _IONBF, 0);
  signal(SIGUSR1, on_signal);
  const char *mode = argc > 1 ? argv[1] : "";  // @start
  if (!strcmp(mode, "spin")) {
    ready();
    worker("spinner");
  } else if (!strcmp(mode, "private")) {
    prctl(PR_SET_DUMPABLE, 0);
    ready();
    forever();
  } else if (!strcmp(mode, "threads")) {
    pthread_t a, b;
    pthread_create(&a, NULL, worker, "alpha");
    pthread_create(&b, NULL, worker, "beta");
    ready();
    pthread_join(a, NULL);
    pthread_join(b, NULL);
  } else if (!strcmp(mode, "sigwait")) {
    sigset_t set;
    int number = 0;
    sigfillset(&set);
    sigprocmask(SIG_BLOCK, &set, NULL);
    ready();
    sigwait(&set, &number);
    printf("got signal %d\n", number);
  } else if (!strcmp(mode, "epoll")) {
    // epoll_wait fails with EINTR after any stop, even one with no signal.
    struct epoll_event event = {.events = EPOLLIN};
    int poller = epoll_create1(0);
    epoll_ctl(poller, EPOLL_CTL_ADD, 0, &event);
    ready();
    printf("epoll %d\n", epoll_wait(poller, &event, 1, -1));
    tick();
  } else if (!strcmp(mode, "watch")) {
    int local = 0;
    change();  // @watch
    local = 5;
    change();
    return local - 5;
  } else if (!strcmp(mode, "crash")) {
    crash();
  } else if (!strcmp(mode, "overflow")) {
    recurse(0);
  } else if (!strcmp(mode, "signal")) {
    raise(SIGUSR1);
    return handled;
  } else if (!strcmp(mode, "fork")) {
    if (fork() == 0) {
      in_child();
      return 7;
    }
    int status;
    wait(&status);
    return WEXITSTATUS(status) + 1;  // @parent
  } else if (!strcmp(mode, "fork-and-wait")) {
    int child = fork();
    if (child == 0) forever();
    kill(child, SIGKILL), forever();  // @let-go
  } else if (!strcmp(mode, "fork-often")) {
    for (;;) {
      for (int made = 0; made < 2; made++)
        if (fork() == 0) usleep(ticks % 300), _exit(3);
      while (wait(NULL) > 0) ticks += 37;
    }
  } else if (!strcmp(mode, "daemon")) {
    if (fork() == 0) {
      setsid();
      signal(SIGHUP, SIG_IGN);
      if (fork() == 0) ready(), forever();
      return 0;
    }
    forever();
  } else if (!strcmp(mode, "exec")) {
    execv(argv[2], argv + 2);
  } else if (!strcmp(mode, "plugin")) {
    void *library = dlopen(argv[2], RTLD_NOW);
    int result = ((int (*)(int))dlsym(library, "plugin"))(20);
    dlclose(library);
    change();
    return result;
  } else if (!strcmp(mode, "echo")) {
    char line[100];
    struct winsize size;
    ready();
    if (!fgets(line, sizeof line, stdin)) return 1;
    ioctl(0, TIOCGWINSZ, &size);
    printf("%dx%d read %zu: %s", size.ws_col, size.ws_row, strlen(line), line);
  } else if (!strcmp(mode, "flood")) {
    static char block[65536];
    memset(block, 'x', sizeof block);
    for (long left = atol(argv[2]); left > 0; left--) fwrite(block, 1, sizeof block, stdout);
  } else if (!strcmp(mode, "report")) {
    // Its folder, arguments and environment, each ended by a NUL, in the file that REPORT names.
    FILE *report = fopen(getenv("REPORT"), "w");
    fprintf(report, "%s%c", getcwd(NULL, 0), 0);
    for (char **word = argv; *word; word++) fprintf(report, "%s%c", *word, 0);
    for (char **word = env; *word; word++) fprintf(report, "%s%c", *word, 0);
  }
  return 0;
}
