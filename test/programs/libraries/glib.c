// GLib's containers. Stop in ready.
#include <glib.h>
#include <string.h>

GList *list, *longList;
GSList *singly;
GQueue *queue, *longQueue, emptyQueue = G_QUEUE_INIT;
GString *string, *emptyString, *withNul, *cutString, *longString;
GArray *ints, *emptyInts, *triples, *manyInts;
GPtrArray *pointers, *emptyPointers, *manyPointers;
GByteArray *bytes, *emptyBytes;
GHashTable *byName, *byNumber, *emptyTable, *set, *large;
GNode *tree, *leaf;

static unsigned char garbage[128] __attribute__((aligned(16)));
GHashTable *wildTable = (GHashTable *)garbage;
GString *wildString = (GString *)garbage;
GArray *wildArray = (GArray *)garbage;
GQueue *wildQueue = (GQueue *)garbage;
GPtrArray *wildPointers = (GPtrArray *)garbage;
GByteArray *wildBytes = (GByteArray *)garbage;
GList *wildList = (GList *)garbage;
GNode *wildNode = (GNode *)garbage;

__attribute__((noinline)) void ready(void) { __asm__ volatile("" : : : "memory"); }

int main(void) {
  memset(garbage, 0xa5, sizeof garbage);
  queue = g_queue_new();
  pointers = g_ptr_array_new();
  ints = g_array_new(FALSE, FALSE, sizeof(int));
  for (int i = 1; i <= 4; i++) {
    list = g_list_append(list, GINT_TO_POINTER(i));
    singly = g_slist_prepend(singly, GINT_TO_POINTER(i));
    g_queue_push_tail(queue, GINT_TO_POINTER(i));
    g_ptr_array_add(pointers, GINT_TO_POINTER(i));
    g_array_append_val(ints, i);
  }
  list = g_list_remove(list, GINT_TO_POINTER(2));
  g_queue_pop_head(queue);
  g_ptr_array_remove_index(pointers, 0);
  g_array_remove_index(ints, 1);
  emptyInts = g_array_new(FALSE, FALSE, sizeof(int));
  triples = g_array_append_vals(g_array_new(FALSE, FALSE, 3), "\1\2\3\4\5\6", 2);
  bytes = g_byte_array_append(g_byte_array_new(), (const guint8 *)"\7\0\377", 3);
  string = g_string_new("héllo");
  emptyString = g_string_new(NULL);
  withNul = g_string_new_len("a\0b", 3);

  byName = g_hash_table_new(g_str_hash, g_str_equal);
  g_hash_table_insert(byName, "elm", GINT_TO_POINTER(5));
  g_hash_table_insert(byName, "oak", GINT_TO_POINTER(6));
  g_hash_table_remove(byName, "oak");
  byNumber = g_hash_table_new(NULL, NULL);
  g_hash_table_insert(byNumber, GINT_TO_POINTER(1), (gpointer)0x123456789a);
  emptyTable = g_hash_table_new(NULL, NULL);
  set = g_hash_table_new(NULL, NULL);
  g_hash_table_add(set, GINT_TO_POINTER(9));
  large = g_hash_table_new(NULL, NULL);
  for (int i = 2999; i >= 0; i--) {
    longList = g_list_prepend(longList, GINT_TO_POINTER(i));
    g_hash_table_insert(large, GINT_TO_POINTER(i), GINT_TO_POINTER(2 * i + 1));
  }
  for (int i = 1000; i < 3000; i++) g_hash_table_remove(large, GINT_TO_POINTER(i));

  tree = g_node_new(GINT_TO_POINTER(1));
  g_node_append_data(g_node_append_data(tree, GINT_TO_POINTER(2)), GINT_TO_POINTER(3));
  g_node_append_data(tree, GINT_TO_POINTER(4));
  leaf = g_node_append_data(tree, GINT_TO_POINTER(5));
  g_node_unlink(leaf);

  cutString = g_string_erase(g_string_new("an elm"), 0, 3);
  emptyPointers = g_ptr_array_new();
  emptyBytes = g_byte_array_new();
  longQueue = g_queue_new();
  longString = g_string_new(NULL);
  manyInts = g_array_new(TRUE, FALSE, sizeof(int));
  manyPointers = g_ptr_array_new();
  for (int i = 0; i < 3000; i++) {
    g_queue_push_tail(longQueue, GINT_TO_POINTER(i));
    g_string_append_c(longString, 'x');
    g_array_append_val(manyInts, i);
    g_ptr_array_add(manyPointers, GINT_TO_POINTER(i));
  }
  ready();
}
