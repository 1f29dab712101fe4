// A structure whose heap can be counted: 3 links in a ring, 100 doubles, and one shared tag.
#include <memory>
#include <vector>

struct Tag { char code; int weight; };            // 8 bytes
struct Link { long n; Link *next; Tag *tag; };    // 24 bytes
struct Owner { int inline_numbers[4]; Link *ring; std::unique_ptr<std::vector<double>> samples; };

int main() {
  Tag *tag = new Tag{'t', 1};
  Link *last = new Link{3, nullptr, tag};
  Owner owner{{1, 2, 3, 4}, new Link{1, new Link{2, last, tag}, tag}, std::make_unique<std::vector<double>>(100)};
  last->next = owner.ring;
  return 0;  // @ready
}
