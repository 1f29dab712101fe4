// Exits with 0 only if a debugger has changed each variable as the checks at the end expect.
#include <glib.h>

#include <algorithm>
#include <bitset>
#include <boost/container/string.hpp>
#include <cstring>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

struct Buffer {
  char *data;
  unsigned char used, room;
};
struct Misspelt : Buffer {};
struct Added : Buffer {};
struct Mask {
  int count;
  unsigned short words[2];
};
struct Masked {
  Mask mask;
};

int main() {
  std::string small = "elm", large(100, 'x'), emptied = "oak";
  std::wstring wide = L"w";
  std::string_view view = "view";
  std::vector<std::string> names{"a", "b"};
  std::filesystem::path path = "/usr";
  boost::container::string boostSmall = "b", boostLarge(50, 'b');
  GString *grown = g_string_new("a longer text");
  std::vector<bool> flags(70);
  flags[0] = true;
  std::bitset<130> bitset;
  auto owner = std::make_shared<int>(7);
  char storage[8] = "own", other[8] = "other";
  Buffer buffer{storage, 3, 8};
  Misspelt misspelt{{other, 5, 8}};
  Added added{{other, 5, 8}};
  Mask mask{20, {5, 2}};
  Masked masked{mask};

  asm volatile("nop");  // @ready
  bool checks[] = {
      small == "twenty-two characters." && strlen(small.c_str()) == 22,
      large == "cut" && strlen(large.c_str()) == 3 && large.capacity() >= 100,
      emptied.empty() && !*emptied.c_str(),
      wide == L"世界",
      names[0] == "a" && names[1] == "ash",
      path == "/tmp",
      boostSmall == "twenty-two characters." && boostLarge == "cut" && !boostLarge.c_str()[3],
      grown->len == 3 && !strcmp(grown->str, "yew"),
      buffer.used == 7 && !strcmp(storage, "1234567"),
      flags[69] && std::count(flags.begin(), flags.end(), true) == 1,
      bitset[64] && bitset.count() == 1,
      mask.words[0] == 5 && mask.words[1] == 10,
      *owner == 8,
  };
  return std::count(std::begin(checks), std::end(checks), false);
}
