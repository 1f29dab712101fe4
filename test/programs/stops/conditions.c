#define RESET (count = 0)
struct item {
  int price;
} item = {3};
int count = 5;
int price(void) { return item.price; }

int main(void) {
  for (int i = 0; i < 3; i++)
    count += item.price; // @add
  return count;
}
