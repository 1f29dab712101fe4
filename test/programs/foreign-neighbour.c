// A shared library whose global names have nothing to do with those of foreign.cc's classes.
typedef float Entry;
enum { Stride = 7 } neighbourStride;
Entry neighbourEntry;
