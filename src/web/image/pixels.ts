/** Turns numbers into a picture. No DOM. */
import type { Numbers, Samples } from './numbers.js';

/** For each way to read a pixel: its numbers, and which of them are red, green, blue and opacity. */
export const FORMATS = {
  heat: { label: 'Heat map', channels: 1, order: [] },
  grey: { label: 'Grey', channels: 1, order: [0, 0, 0] },
  rg: { label: 'Red, green', channels: 2, order: [0, 1] },
  rgb: { label: 'RGB', channels: 3, order: [0, 1, 2] },
  bgr: { label: 'BGR', channels: 3, order: [2, 1, 0] },
  rgba: { label: 'RGBA', channels: 4, order: [0, 1, 2, 3] },
  bgra: { label: 'BGRA', channels: 4, order: [2, 1, 0, 3] },
} as const;
export type Format = keyof typeof FORMATS;

export interface Geometry {
  readonly format: Format;
  readonly width: number;
  readonly height: number;
  /** Numbers from the start of one row to the start of the next. */
  readonly stride: number;
}

export interface Survey {
  readonly least: number;
  readonly most: number;
  readonly nans: number;
  readonly infinities: number;
  /** The first pixel that holds NaN. */
  readonly firstNan?: { readonly x: number; readonly y: number };
}

/** A browser's canvas can be no larger. */
const LONGEST_SIDE = 16_384;
export const NAN_COLOUR = [255, 0, 255];
/** Dark to light, so that it reads in grey too; none is near the colour of NaN. */
export const HEAT_COLOURS = [
  [16, 24, 84],
  [24, 100, 160],
  [40, 170, 140],
  [170, 210, 70],
  [255, 245, 150],
];

/** Fills in what the user left open from the nesting of the value, or else makes the picture square. */
export function geometryOf({ samples, dimensions }: Numbers, wanted: Partial<Geometry>): Geometry {
  const last = dimensions.at(-1) ?? 1;
  const isColour =
    dimensions.length > 2 || (dimensions.length === 2 && (dimensions[0] as number) > 16 * last);
  const format = wanted.format ?? ((isColour && ({ 2: 'rg', 3: 'rgb', 4: 'rgba' } as const)[last]) || 'heat');
  const { channels } = FORMATS[format];
  const pixels = Math.floor(samples.length / channels);
  const hasRows = dimensions.length > (channels > 1 && last === channels ? 2 : 1);
  const rows = wanted.height ?? (hasRows ? dimensions[0] : undefined);
  const usual = rows ? Math.floor(pixels / rows) : Math.ceil(Math.sqrt(pixels));
  const width = wanted.width ?? (wanted.stride ? Math.floor(wanted.stride / channels) : usual);
  const stride = wanted.stride ?? width * channels;
  if (width < 1) throw new Error('There are too few numbers for one pixel in each row.');
  if (stride < width * channels)
    throw new Error(`The stride must be at least ${width * channels}, a row's numbers.`);
  const height = Math.min(wanted.height ?? Number.POSITIVE_INFINITY, Math.ceil(samples.length / stride));
  if (Math.max(width, height) > LONGEST_SIDE)
    throw new Error(
      `${width} × ${height} is too long: a side has at most ${LONGEST_SIDE} pixels. Give a width or a height.`,
    );
  return { format, width, height, stride };
}

/** The numbers of one pixel; none beyond the buffer's end. */
export function pixelAt(
  samples: Samples,
  { format, stride }: Geometry,
  x: number,
  y: number,
): Samples[number][] {
  const { channels } = FORMATS[format];
  const start = y * stride + x * channels;
  if (start + channels > samples.length) return [];
  return Array.from({ length: channels }, (_, channel) => samples[start + channel] as number);
}

/** Looks at the numbers that are drawn, and so not at the padding between rows. */
export function survey(samples: Samples, { format, width, height, stride }: Geometry): Survey {
  const { channels } = FORMATS[format];
  let [least, most, nans, infinities] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0];
  let firstNan: Survey['firstNan'];
  for (let y = 0; y < height; y++) {
    const length = Math.min(width * channels, samples.length - y * stride);
    for (let at = 0; at < length; at++) {
      const value = Number(samples[y * stride + at]);
      if (Number.isNaN(value)) {
        nans++;
        firstNan ??= { x: Math.floor(at / channels), y };
      } else if (!Number.isFinite(value)) infinities++;
      else {
        if (value < least) least = value;
        if (value > most) most = value;
      }
    }
  }
  return { least, most, nans, infinities, firstNan };
}

const HEAT = Array.from({ length: 256 }, (_, level) => {
  const along = (level / 256) * (HEAT_COLOURS.length - 1);
  const [from = [], to = []] = HEAT_COLOURS.slice(Math.floor(along));
  return from.map((part, at) => part + ((to[at] as number) - part) * (along % 1));
});

/** Red, green, blue and opacity for each pixel. Numbers outside the range take the colour of its end. */
export function paint(
  samples: Samples,
  geometry: Geometry,
  least: number,
  most: number,
): Uint8ClampedArray<ArrayBuffer> {
  const { format, width, height, stride } = geometry;
  const { channels, order } = FORMATS[format];
  const bytes = new Uint8ClampedArray(4 * width * height);
  const levels = new Uint8ClampedArray(channels);
  // Halved, since the difference of two doubles may be more than a double holds.
  const half = most / 2 - least / 2 || 0.5;
  for (let pixel = 0; pixel < width * height; pixel++) {
    const start = Math.floor(pixel / width) * stride + (pixel % width) * channels;
    if (start + channels > samples.length) break;
    let isNan = false;
    for (let channel = 0; channel < channels; channel++) {
      const value = Number(samples[start + channel]);
      isNan ||= Number.isNaN(value);
      levels[channel] = ((value / 2 - least / 2) / half) * 255;
    }
    const fixed = isNan ? NAN_COLOUR : format === 'heat' ? HEAT[levels[0] as number] : undefined;
    for (let part = 0; part < 4; part++) {
      const level = fixed ? fixed[part] : levels[order[part] ?? channels];
      bytes[4 * pixel + part] = level ?? (part === 3 ? 255 : 0);
    }
  }
  return bytes;
}
