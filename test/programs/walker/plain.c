/* What only C has, and what looks different in it. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

struct message { int length; char text[]; };
struct samples { int count; short values[]; };
struct __attribute__((scalar_storage_order("big-endian"))) header { unsigned magic; short delta; double ratio; };
struct opaque;
extern int elsewhere;

int main(void) {
  struct message *message = malloc(sizeof *message + 6);
  message->length = 5;
  strcpy(message->text, "hello");
  struct samples *samples = calloc(1, sizeof *samples + 4);
  samples->count = 2;
  samples->values[1] = -7;
  struct header header = {0xcafebabe, -2, 0.25};
  struct opaque *opaque = (struct opaque *)message;
  int rows = 2, columns = 3;
  int matrix[rows][columns];
  for (int i = 0; i < rows * columns; i++) matrix[i / columns][i % columns] = i;
  int(*row)[columns] = &matrix[1];
  bool yes = true;
  wchar_t wide[4] = L"äö";
  return elsewhere; /* @end */
}
