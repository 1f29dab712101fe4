/**
 * Goes to a key in libstdc++'s trees and hash tables the way the program would, where the order or the hash is the
 * library's own for an integer or a `std::string`, which no program may replace.
 */
import type { Soon, Word } from '../../../models/interfaces/value-source.js';
import { Evaluation, retried } from '../expressions/evaluation.js';
import { findMember } from '../expressions/members.js';
import { numberOf, objectAt } from '../expressions/operand.js';
import { typesOf } from '../expressions/types.js';
import type { Item } from '../item.js';
import type { Forms } from '../layouts/spec.js';
import { plus } from '../memory/addresses.js';
import { comparisonIn } from './comparators.js';
import { bytesOfText, numberIn, sound } from './contents.js';

/** A sound tree is no deeper, and a bucket is seldom longer. Beyond this, the container is scanned. */
const MAX_STEPS = 128;
const STRING = /^std::(__cxx11::)?basic_string<char, std::char_traits<char>, std::allocator<char> >$/;

/** A string's bytes, or an integer. */
type Key = string | Word;

interface Search {
  readonly container: Item;
  readonly wanted: Key;
  word(address: Word): Soon<Word>;
  /** The element in a node, and its key. */
  open(node: Word): Promise<[element: Item, key: Key]>;
}

/** The key of a map's entry. A set's element is its own key. */
export function keyIn(element: Item): Soon<Item | undefined> {
  return sound(element).kind === 'entry' ? element.child(0) : element;
}

/** `std::_Hash_bytes` where a word has 64 bits: MurmurHash64A, with libstdc++'s seed. */
function hashOfBytes(bytes: Buffer): bigint {
  const multiplier = 0xc6a4a7935bd1e995n;
  const times = (number: bigint): bigint => BigInt.asUintN(64, number * multiplier);
  const mixed = (number: bigint): bigint => number ^ (number >> 47n);
  const padded = Buffer.concat([bytes, Buffer.alloc(8)]);
  let hash = 0xc70f6907n ^ times(BigInt(bytes.length));
  for (let at = 0; at < bytes.length; at += 8) {
    const word = padded.readBigUInt64LE(at);
    hash = times(hash ^ (at + 8 <= bytes.length ? times(mixed(times(word))) : word));
  }
  return mixed(times(mixed(hash)));
}

async function inTree(
  { container, wanted, word, open }: Search,
  form: Forms['tree'],
): Promise<Item[] | undefined> {
  let node = await word(plus(container.address, form.header + form.parent));
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    if (node === 0) return [];
    const [element, key] = await open(node);
    if (key <= wanted && key >= wanted) return [element];
    node = await word(plus(node, wanted < key ? form.left : form.right));
  }
  return undefined;
}

async function inBucket({ container, wanted, word, open }: Search): Promise<Item[] | undefined> {
  const { reader, layout, address } = container;
  const [buckets, count] = await retried(() => {
    const types = typesOf(reader);
    const table = findMember(
      types,
      objectAt(types.get(layout.id), () => address),
      '_M_h',
    );
    return ['_M_buckets', '_M_bucket_count'].map((name) => {
      const member = table && findMember(types, table, name);
      return member && numberOf(member)(new Evaluation(container, 0));
    });
  });
  if (!buckets || !count || reader.target.pointerSize !== 8 || !reader.target.little) return undefined;
  const bucketOf = (key: Key): bigint =>
    (typeof key === 'string' ? hashOfBytes(Buffer.from(key, 'latin1')) : BigInt.asUintN(64, BigInt(key))) %
    BigInt(count);
  const bucket = bucketOf(wanted);
  // A bucket points at the node before its first, and a node starts with its link to the next.
  let node = await word(plus(buckets, 8 * Number(bucket)));
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    node &&= await word(node);
    if (node === 0) return [];
    const [element, key] = await open(node);
    if (key <= wanted && key >= wanted) return [element];
    // If the first is not of this bucket, the library hashes otherwise than is thought here.
    if (bucketOf(key) !== bucket) return steps === 0 ? undefined : [];
  }
  return undefined;
}

/**
 * The element with that key, or none; undefined if the container must be scanned. `keyLike` gives the key as a value
 * of the type of one of the container's own.
 */
export async function shortcut(
  container: Item,
  keyLike: (own: Item) => Key | undefined,
): Promise<Item[] | undefined> {
  const { reader, layout, block, childCount } = container;
  const { spec } = layout;
  const comparison = spec.form === 'tree' || spec.form === 'list' ? comparisonIn(spec.identity) : undefined;
  if (!comparison?.hasUniqueKeys || block.held || childCount === 0 || !('valueAt' in spec)) return undefined;
  const { key: type, comparator, hash } = comparison;
  const isOf = (template: string, name = ''): boolean =>
    name.replace(/ >$/, '>') === `std::${template}<${type}>`;
  if (!(hash ? isOf('hash', hash) && isOf('equal_to', comparator) : isOf('less', comparator)))
    return undefined;

  const first = sound(await container.child(0));
  const own = sound(await keyIn(first));
  const isInteger = own.kind === 'scalar' && own.layout.spec.form === 'integer' && own.size <= 8;
  const wanted = isInteger || STRING.test(type) ? keyLike(own) : undefined;
  if (
    wanted === undefined ||
    (typeof wanted === 'number' && !Number.isInteger(wanted)) ||
    first.address === 0
  )
    return undefined;
  const search: Search = {
    container,
    wanted,
    word: (address) => retried(() => reader.word(address)),
    async open(node) {
      const element = await reader.read(first.layout, 0, 0, plus(node, spec.valueAt));
      const key = sound(await keyIn(element));
      return [element, isInteger ? (numberIn(key) as Word) : bytesOfText(key)];
    },
  };
  return spec.form === 'tree' ? inTree(search, spec) : inBucket(search);
}
