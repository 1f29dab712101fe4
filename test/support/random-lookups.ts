/** Random C++ expressions that mix lookups with operators and macros, in a program that prints the value of each. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compile, run } from './programs.js';

export const FLAGS = ['-g3', '-fwrapv', '-ffp-contract=off', '-w'];

const DECLARATIONS = `
#include <cstdio>
#include <cstring>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>
#define ONE 2 - 1
#define MASK 1 | 2
#define LESS(a, b) a < b
#define SIZE ints.size() - 4
struct Item { short n; unsigned bits : 3; float weight; std::string name; std::vector<long> lots; };
std::vector<int> ints{-7, 0, 2147483647, 3};
std::vector<unsigned char> bytes{0, 1, 200, 255};
std::deque<unsigned> counts{0, 1, 4000000000, 5};
std::vector<bool> flags{true, false, false, true};
std::list<double> reals{-1.5, 0, 2.25};
std::vector<std::string> words{"", "elm", "elms", "\\xc3\\xa9l\\xff"};
std::vector<Item> items{{-1, 7, 0.1f, "elm", {1, -2}}, {0, 0, 0, "", {0, 9}}, {5, 2, -3, "oak", {1l << 40, 3}}, {9, 1, 8, "e", {4, 4}}};
std::map<int, long> sorted;
std::unordered_map<short, unsigned long> hashed;
std::map<std::string, double> byName;
std::unordered_map<std::string, signed char> hashedByName;
std::multiset<unsigned char> bag{0, 1, 1, 255, 255, 255};
auto unique = std::make_unique<Item>(items[0]);
auto shared = std::make_shared<Item>(items[2]);
std::shared_ptr<Item> null;
std::optional<int> some = 3, none;
const char *texts[] = {"", "elm", "oak", "a longer name, of 29 letters."};
char buffer[8] = "elm\\0z";
int one = 1;
unsigned long big = -2;
void fill() {
  for (int i = -40; i < 40; i++) sorted[i] = 3 * i, hashed[i] = -i;
  for (int i = 0; i < 40; i++) byName[std::string(i, 'e')] = i / 4.0, hashedByName[std::string(i, 'e')] = -i;
  for (auto text : texts) byName[text] = 0.5, hashedByName[text] = 100;
  hashedByName[words[3]] = byName[words[3]] = 7;
}`;

const COMPARISONS = ['<', '<=', '==', '!=', '>', '>='];

class Generator {
  constructor(private state: number) {}

  oneOf<T>(...choices: T[]): T {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return choices[Math.floor((this.state / 2 ** 32) * choices.length)] as T;
  }

  /** From 0 to 3. */
  index(depth: number): string {
    return depth > 0
      ? `(${this.integer(depth - 1)}) & 3`
      : this.oneOf('0', '3', 'one', 'ONE * 2', 'MASK & 1', 'SIZE + 1');
  }

  item(depth: number): string {
    return this.oneOf(
      `items[${this.index(depth)}].`,
      'items.back().',
      'unique->',
      '(*shared).',
      'shared.get()->',
    );
  }

  string(depth: number): string {
    return this.oneOf(
      `words[${this.index(depth)}]`,
      `${this.item(depth)}name`,
      `(ints[${this.index(depth)}] ? words[1] : unique->name)`,
    );
  }

  characters(depth: number): string {
    return this.oneOf(
      '"elm"',
      '"eeeeeeee"',
      '"é"',
      'buffer',
      `texts[${this.index(depth)}]`,
      `${this.string(depth)}.c_str()`,
    );
  }

  text(depth: number): string {
    return this.oneOf(this.string(depth), this.characters(depth));
  }

  /** Operands are often left without brackets, so the compiler and not this decides how they bind. */
  integer(depth: number): string {
    if (depth < 0) return this.oneOf('one', 'big', '-1', '2u', '300', 'ONE', 'MASK', 'SIZE', "'e'", 'true');
    const inner = (): string => this.integer(depth - 1);
    const loose = (): string => this.oneOf(inner(), `(${inner()})`);
    const map = this.oneOf('sorted', 'hashed');
    const comparison = this.oneOf(...COMPARISONS);
    return this.oneOf<() => string>(
      () => `${this.oneOf('ints', 'bytes', 'counts')}[${this.index(depth)}]`,
      () => `(bool)flags[${this.index(depth)}]`,
      () => `${map}.at((${inner()}) % 40)`,
      () => `${map}[(${inner()}) & 31]`,
      () => `${this.oneOf(map, 'bag')}.count(${inner()})`,
      () => `${this.oneOf('byName', 'hashedByName')}.count(${this.text(depth)})`,
      () => `hashedByName[texts[${this.index(depth)}]]`,
      () => `${this.oneOf('ints', 'reals', map, this.string(depth))}.${this.oneOf('size', 'empty')}()`,
      () => `${this.item(depth)}${this.oneOf('n', 'bits', 'lots[one]', 'lots.front()')}`,
      () => `(${this.string(depth)} ${comparison} ${this.text(depth)})`,
      () => `(${this.characters(depth)} ${comparison} ${this.string(depth)})`,
      () => `strlen(${this.characters(depth)})`,
      () => `(strcmp(${this.characters(depth)}, ${this.characters(depth)}) ${comparison} 0)`,
      () => `(${this.oneOf('some', 'none')} ${comparison} (int)(${inner()}))`,
      () =>
        `(${this.oneOf('null ? null->n', 'none ? *none', 'some ? *some', 'sorted.count(99) ? sorted[99]')} : ${inner()})`,
      () => `(${this.oneOf('null && null->n', '!shared || shared->n', 'none && *none')})`,
      () => `${loose()} ${this.oneOf('+', '-', '*', '&', '|', '^')} ${loose()}`,
      () => `${loose()} ${this.oneOf('+', '-', '*', '&&', '||')} ${loose()}`,
      () => `((${inner()}) ${comparison} ${loose()})`,
      () => `(LESS((${inner()}), ${loose()}))`,
      () => `((${inner()}) ${this.oneOf('/', '%', '<<', '>>')} (((${inner()}) & 7) + 1))`,
      () => `${this.oneOf('-', '~', '!', '(short)', '(unsigned)')} ${loose()}`,
      () => `(${loose()} ? ${loose()} : ${loose()})`,
      () => `(${this.real(depth - 1)} ${comparison} ${this.real(depth - 1)})`,
    )();
  }

  real(depth: number): string {
    if (depth < 0) return this.oneOf('reals.front()', 'reals.back()', '0.1', 'unique->weight');
    return this.oneOf<() => string>(
      () => `byName[texts[${this.index(depth)}]]`,
      () => `${this.item(depth)}weight`,
      () => `(${this.real(depth - 1)} ${this.oneOf('+', '-', '*')} (${this.integer(depth - 1)}))`,
      () => `((${this.integer(depth - 1)}) ? ${this.real(depth - 1)} : (${this.integer(depth - 1)})) / 2`,
    )();
  }
}

/** The program stops in `ready`. Integers are bigints. */
export async function randomLookups(
  folder: string,
  seed: number,
  count: number,
): Promise<{ source: string; outcomes: [text: string, value: bigint | number][] }> {
  const generator = new Generator(seed);
  const isReal = (index: number): boolean => index % 6 === 0;
  const texts = Array.from({ length: count }, (_, index) =>
    generator[isReal(index) ? 'real' : 'integer'](generator.oneOf(0, 1, 2, 2)),
  );
  const source = join(folder, 'lookups.cc');
  await writeFile(
    source,
    `${DECLARATIONS}
void show(double number) { printf("%.17g\\n", number); }
template <class T> void whole(T number) { number < 0 ? printf("%ld\\n", (long)number) : printf("%lu\\n", (unsigned long)number); }
extern "C" void ready() {}
int main() {
  fill();
  ready();
${texts.map((text, index) => `  ${isReal(index) ? 'show' : 'whole'}(${text});`).join('\n')}
}
`,
  );
  const lines = (await run(await compile(source, FLAGS))).stdout.split('\n');
  return {
    source,
    outcomes: texts.map((text, index) => [text, (isReal(index) ? Number : BigInt)(lines[index] as string)]),
  };
}
