/* A second file of plain.c's program, with data and no code. */
int elsewhere = 0;
const int constant_elsewhere = 3;
