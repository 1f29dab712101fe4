/** What the two ways of reading values share. */
import type {
  Description,
  NumberType,
  PackedNumbers,
  Soon,
  Value,
  ValueView,
} from '../../../../models/interfaces/value-source.js';
import { NodeFlag } from '../../../../models/interfaces/walk-node.js';
import { PACKED_ARRAYS } from '../../../../models/walk/packed-arrays.js';
import { Refusal } from '../protocol/connection.js';

/** The values of one frame, for one walk. */
export type Reader = Pick<ValueView, 'evaluate' | 'scope' | 'assign' | 'close'>;

const PACKED: Readonly<Record<NumberType, { from(numbers: never[]): PackedNumbers }>> = PACKED_ARRAYS;

export function leaf(description: Partial<Description> & Pick<Description, 'kind' | 'name'>): Value {
  const blank = { type: '', valueType: 's', value: '', address: 0, size: 0, flags: 0 } as const;
  return { ...blank, ...description, childCount: 0, identity: 0, indirect: false, child: () => undefined };
}

/**
 * Gives a value its `child`, which fetches a page at a time, and its `packed`. A page that the adapter refuses
 * becomes one `error` child.
 */
export function withChildren(
  value: Omit<Value, 'child' | 'packed'>,
  fetch: (start: number) => Promise<Value[]>,
  firstPage: Value[] = [],
): Value {
  let page = { start: 0, values: firstPage, last: false };

  function child(position: number): Soon<Value | undefined> {
    const known = page.values[position - page.start];
    if (known || (page.last && position >= page.start)) return known;
    return fetch(position).then(
      (values) => {
        page = { start: position, values, last: values.length === 0 };
        return values[0];
      },
      (error) => {
        if (!(error instanceof Refusal)) throw error;
        const failure = leaf({ kind: 'error', name: position, value: error.said, flags: NodeFlag.truncated });
        page = { start: position, values: [failure], last: true };
        return failure;
      },
    );
  }

  async function packed(first: number, count: number): Promise<Value | undefined> {
    const type = (await child(first))?.valueType as NumberType;
    if (!(type in PACKED)) return undefined;
    const numbers: unknown[] = [];
    while (numbers.length < count) {
      const element = await child(first + numbers.length);
      if (element?.kind !== 'scalar' || element.valueType !== type) return undefined;
      numbers.push(element.value);
    }
    return leaf({ ...value, valueType: `a${type}`, value: PACKED[type].from(numbers as never[]) });
  }

  return { ...value, child, packed };
}
