// Large values, each with one planted fault that nobody would find by reading.
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

struct Spot { int x, y; };
struct Order { int id; double price; std::string owner; };
struct Stall { std::string name; Spot at; };
struct Link { int value; Link *next; };
struct Branch { int key; Branch *left, *right; };
struct Pixel { unsigned char red, green, blue; };

std::vector<Order> archive;

Branch *grow(int low, int high) {
  if (low > high) return nullptr;
  int middle = (low + high) / 2;
  return new Branch{middle, grow(low, middle - 1), grow(middle + 1, high)};
}

void settle(int round) {
  int fee = 2 * round;  // @settle
}

int main() {
  float m[16][16];
  for (int at = 0; at < 256; at++) m[at / 16][at % 16] = at / 16.25f;
  m[12][3] = 999;

  std::vector<Order> book;
  for (int id = 0; id < 10000; id++) book.push_back({id, 1.0 + id % 50, id % 2 ? "kim" : "lee"});
  book[7001].price = -3.5;
  book[7003] = {7003, -1, "=cmd(\"a,b\")"};
  archive = book;
  archive[9000].owner = "mallory";

  std::map<std::string, std::unique_ptr<Stall>> stalls;
  stalls["fish"].reset(new Stall{"Nets", {1, 2}});
  stalls["tea"].reset(new Stall{"Leaves", {3, 4}});

  Link *chain = nullptr;
  for (int at = 3000; at-- > 0;) chain = new Link{at == 2900 ? 424242 : 1, chain};
  Branch *tree = grow(1, 15);

  // Each row of the field ends in padding that is no part of it.
  int width = 200, height = 120, stride = 208;
  float *field = new float[stride * height];
  for (int at = 0; at < stride * height; at++)
    field[at] = at % stride < width ? 50 + 40 * std::sin(at % stride / 17.0) * std::cos(at / stride / 13.0) : 1e30;
  field[77 * stride + 131] = NAN;
  Pixel flag[6][9];
  for (int at = 0; at < 54; at++) flag[at / 9][at % 9] = at / 9 < 3 ? Pixel{200, 30, 40} : Pixel{0, 60, 255};

  std::vector<int> rounds{0, 1, 2, 3, 4, 5};
  double total = 0;
  for (int round : rounds) {
    settle(round);  // @round
    total += 1000.5 * round;
    book[9950].price += 100;
    field[5 * stride + 6] = -round - 1;  // @paid
    if (round == 1) book.insert(book.begin() + 5000, {-1, 9, "new"});
  }
}
