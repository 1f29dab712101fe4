// Containers as C programs write them, which no debugger can guess. One job has a negative priority.
#include <stdlib.h>

struct job { int id; int priority; };
struct node { void *payload; struct node *next; };
typedef struct { int *samples; int count; struct node *head; } Queue;

int main(void) {
  Queue queue = {calloc(40, sizeof(int)), 40, NULL};
  queue.samples[39] = 77;
  for (int id = 5; id > 0; id--) {
    struct job *job = malloc(sizeof *job);
    struct node *node = malloc(sizeof *node);
    *job = (struct job){id, id == 4 ? -1 : 1};
    *node = (struct node){job, queue.head};
    queue.head = node;
  }
  int *loose = queue.samples + 37;
  struct node *rest = queue.head->next;
  return 0;  // @filled
}
