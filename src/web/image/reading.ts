/** Asks the server for a picture's numbers, and for the sizes that were given as expressions. */
import type { WalkNode } from '../../client/index.js';
import { type Subject, subjectNamed } from '../state/variables.js';
import type { Workbench } from '../state/workbench.js';
import { causeOfCut } from '../variables/cuts.js';
import { counted, hex } from '../variables/format.js';
import { type Numbers, numbersOf } from './numbers.js';
import { FORMATS, type Format, type Geometry, geometryOf } from './pixels.js';

/** As typed. An empty one is left to the page. */
export type Settings = Partial<Record<'width' | 'height' | 'stride', string>> & { readonly format?: Format };

export interface Picture extends Numbers {
  readonly geometry: Geometry;
  readonly caveat: string;
}

const BUDGETS = { pack: true, maxChildren: 2 ** 24, maxNodes: 1_000_000, maxDepth: 6, timeoutMs: 60_000 };

export async function readPicture(
  bench: Workbench,
  subject: Subject,
  settings: Settings,
  signal: AbortSignal,
): Promise<Picture> {
  /** A value, and what it points to. */
  const look = async (at: Subject): Promise<[WalkNode, WalkNode?]> => {
    const { nodes } = await bench.variables.read(
      at,
      { maxDepth: 2, maxChildren: 1, followPointers: true },
      signal,
    );
    const [node, below] = nodes as [WalkNode, WalkNode?];
    if (node.kind === 'error' || node.kind === 'unavailable') throw new Error(`${at.label}: ${node.value}`);
    return [node, below];
  };
  const size = async (name: 'width' | 'height' | 'stride'): Promise<number | undefined> => {
    const text = settings[name];
    if (!text) return undefined;
    const value = Number(/^\d+$/.test(text) ? text : (await look(subjectNamed(text)))[0].value);
    if (!Number.isInteger(value) || value < 1)
      throw new Error(`The ${name} must be a whole number above 0, and is ${value}.`);
    return value;
  };
  const [[root, pointee], width, height, stride] = await Promise.all([
    look(subject),
    size('width'),
    size('height'),
    size('stride'),
  ]);
  const wanted = { format: settings.format, width, height, stride };

  const source =
    root.kind === 'pointer' || root.kind === 'string' ? bufferAt(root, pointee, wanted) : subject;
  const walk = await bench.variables.read(source, BUDGETS, signal);
  if (walk.nodes[0]?.kind === 'error') throw new Error(String(walk.nodes[0].value));
  const numbers = numbersOf(walk.nodes);
  if (!numbers?.samples.length) throw new Error(`${subject.label} holds no numbers.`);
  const geometry = geometryOf(numbers, wanted);
  const beyond = numbers.samples.length - geometry.height * geometry.stride;
  const cause = causeOfCut(walk);
  const caveats = [
    cause && `Not all of it was read: ${cause}.`,
    numbers.missing > 0 &&
      `${counted(numbers.missing, 'place')} with no number, as in short rows, count as NaN.`,
    beyond > 0 && `${counted(beyond, 'number')} after the last row are not drawn.`,
    height && height > geometry.height && `It has numbers for only ${counted(geometry.height, 'row')}.`,
  ];
  return { ...numbers, geometry, caveat: caveats.filter(Boolean).join(' ') };
}

/** A pointer has no length, so the picture's size gives it one. Characters and `void` are read as bytes. */
function bufferAt(
  { kind, type, value, address }: WalkNode,
  pointee: WalkNode | undefined,
  wanted: Partial<Geometry>,
): Subject {
  const [, declared] = /\bchar ?\[(\d+)\]$/.exec(type) ?? [];
  if (declared) return subjectNamed(`*(unsigned char *) ${hex(address)}@${declared}`);
  if (kind === 'string' && !(address && /\*[ a-z_]*$/.test(type)))
    throw new Error(`A ${type} cannot be drawn. Give a plain pointer or an array.`);
  const { width, height, format = 'heat' } = wanted;
  if (!width || !height)
    throw new Error('A pointer has no length. Give the width and the height, as numbers or expressions.');
  const row = width * FORMATS[format].channels;
  const length = (wanted.stride ?? row) * (height - 1) + row;
  if (kind === 'string') return subjectNamed(`**(unsigned char **) ${hex(address)}@${length}`);
  return subjectNamed(`*(${pointee?.type ?? 'unsigned char'} *) ${hex(value as bigint)}@${length}`);
}
