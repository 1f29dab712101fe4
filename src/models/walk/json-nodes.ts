/** Writes nodes as JSON text, several times faster than building objects for `JSON.stringify`. */
import type { Datum, DatumType, Description, PackedNumbers, Word } from '../interfaces/value-source.js';
import { noteLine, sendable, type Visit } from './visit.js';

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function stringText(text: string): string {
  return JSON.stringify(sendable(text));
}

function doubleText(value: number): string {
  if (!Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? '-0.0' : `${value}`;
}

/** Packed numbers with commas between them, without the brackets. */
export function numbersAsJson(type: DatumType, numbers: PackedNumbers): string {
  if (type === 'ad') return Array.from(numbers as Float64Array, doubleText).join(',');
  return numbers.length > 0 && (type === 'ax' || type === 'at')
    ? `"${numbers.join('","')}"`
    : numbers.join(',');
}

function datumText(type: DatumType, value: Datum): string {
  switch (type) {
    case '()':
      return '[]';
    case 'd':
      return doubleText(value as number);
    case 'x':
    case 't':
      return `"${value}"`;
    case 's':
      return stringText(value as string);
    case '(sx)': {
      const [name, number] = value as readonly [string, Word];
      return `[${stringText(name)},"${number}"]`;
    }
    default:
      return type.length === 1 ? `${value}` : `[${numbersAsJson(type, value as PackedNumbers)}]`;
  }
}

/** Remembers what neighbouring nodes share: names, types and the upper digits of addresses. */
class NodeWriter {
  readonly #labels = new Map<string, string>();
  #page = 0;
  #pageText = '';

  node({ id, parent, flags, shown }: Visit): string {
    const { name } = shown;
    return `{"id":${id},"parent":${parent},"address":"${this.#hex(shown.address)}","flags":${flags},"kind":"${
      shown.kind
    }","name":${typeof name === 'number' ? `"[${name}]"` : this.#label(name)},"type":${this.#label(
      shown.type,
    )},"value":${this.#value(shown)},"valueType":"${shown.valueType}"${shown.note ? `,"note":${JSON.stringify(noteLine(shown.note))}` : ''}}`;
  }

  #value({ kind, valueType, value }: Description): string {
    return kind === 'pointer' ? `"${this.#hex(value as Word)}"` : datumText(valueType, value);
  }

  #label(text: string): string {
    let label = this.#labels.get(text);
    if (label === undefined) {
      label = stringText(text);
      this.#labels.set(text, label);
    }
    return label;
  }

  #hex(address: Word): string {
    if (typeof address === 'bigint' || address < 0x10000) return `0x${address.toString(16)}`;
    const page = Math.floor(address / 0x10000);
    if (page !== this.#page) {
      this.#page = page;
      this.#pageText = `0x${page.toString(16)}`;
    }
    const low = address - page * 0x10000;
    return this.#pageText + HEX_PAIRS[low >> 8] + HEX_PAIRS[low & 0xff];
  }
}

/** The nodes as JSON objects with commas between them, without the brackets. */
export function nodesAsJson(visits: readonly Visit[]): string {
  const writer = new NodeWriter();
  let text = '';
  for (const visit of visits) text += text ? `,${writer.node(visit)}` : writer.node(visit);
  return text;
}
