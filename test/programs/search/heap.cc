// A heap whose retained sizes follow from the sizes of these structs.
#include <map>
#include <memory>
#include <string>
#include <vector>

struct Blob { char tag[8]; long data[124]; };                  // 1000 bytes
struct Shared { long data[500]; };                             // 4000
struct Cache { Blob *blobs[5]; Shared *shared; };              // 48
struct Index { Shared *shared; long *inside; };                // 16
struct Cell { Cell *next; long data[4]; };                     // 40
struct Samples { std::vector<double> values; std::string name; };  // 56
struct Row { long a, b; };
struct Table { std::map<int, Row> rows; };
struct Owner { Index *index; Cache *cache; Cell *ring; std::unique_ptr<Samples> samples; Table *table; };

Owner *owner;

void ready() {}

int main() {
  Shared *shared = new Shared{};
  Cache *cache = new Cache{{}, shared};
  for (Blob *&blob : cache->blobs) blob = new Blob{"blob"};
  Cell *last = new Cell{}, *ring = last;
  for (int count = 1; count < 10; count++) ring = new Cell{ring};
  last->next = ring;
  owner = new Owner{new Index{shared, &shared->data[7]}, cache, ring};
  owner->samples.reset(new Samples{std::vector<double>(300), std::string(99, 'x')});
  owner->table = new Table{{{1, {}}, {2, {}}, {3, {}}}};
  ready();
}
