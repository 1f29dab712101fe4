// Holds variables in memory, with all that they lead to, however the program is optimised.
template <class... Types> __attribute__((noinline)) void keep(Types &...variables) {
  const void *addresses[] = {&variables...};
  asm volatile("" : : "r"(addresses) : "memory");
}
