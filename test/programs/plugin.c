// A library that behave.c loads while it runs.
static int calls;
__thread int own_calls;

int plugin(int n) {
  own_calls++;
  return n + ++calls;  // @plugin
}
