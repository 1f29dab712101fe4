// Strings and arrays of megabytes. Usage: long-values [ELEMENTS]. Stop in ready.
#include <cstdlib>
#include <string>
#include <vector>

std::vector<double> doubles;
std::vector<float> floats;
std::vector<long> longs;
std::vector<unsigned char> bytes;
std::string text, binary;
std::u16string pairs;
std::wstring wide;
const char *terminated;
const wchar_t *wideTerminated;

void ready() {}

int main(int argc, char **argv) {
  long count = argc > 1 ? atol(argv[1]) : 600000;
  for (long i = 0; i < count; i++) {
    doubles.push_back(i / 3.0);
    floats.push_back(i + .5f);
    longs.push_back(-i);
    bytes.push_back(i);
  }
  // Units of odd length, so that any cut into even pieces falls inside some character.
  while ((long)text.size() < count) text += "\"é😀";
  while ((long)pairs.size() < count) pairs += u"a😀";
  while ((long)wide.size() < count) wide += L"世😀\n";
  binary = text + '\0';
  terminated = text.c_str();
  wideTerminated = wide.c_str();
  ready();
  text.back() ^= 1;
  doubles.back() = -1;
  ready();
}
