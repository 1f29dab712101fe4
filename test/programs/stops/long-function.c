// A function of 11,000 instructions, and 250 globals whose names start alike.
#define TEN(name) name##0, name##1, name##2, name##3, name##4, name##5, name##6, name##7, name##8, name##9
#define FIFTY(name) TEN(name##a), TEN(name##b), TEN(name##c), TEN(name##d), TEN(name##e)
int FIFTY(va), FIFTY(vb), FIFTY(vc), FIFTY(vd), FIFTY(ve);

int main(void) {
  __asm__(".rept 11000; nop; .endr"); // @start
}
