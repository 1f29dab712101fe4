// Greets each line of its input, through a callback.
#include <cstdio>
#include <functional>

void greet(const char *line) { std::printf("Hello, %s", line); }

int main() {
  std::function<void(const char *)> callback = greet;
  char line[100] = "world\n";
  do {
    callback(line);  // @call
  } while (std::fgets(line, sizeof line, stdin));
}
