// A library that behave.c loads while it runs.
static int calls;

int plugin(int n) {
  return n + ++calls;  // @plugin
}
