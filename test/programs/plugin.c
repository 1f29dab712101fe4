// A library that behave.c loads while it runs.
int plugin(int n) {
  return n + 1;  // @plugin
}
