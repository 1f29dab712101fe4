/** Floating-point numbers. Those that a double cannot hold become the shortest text that reads back the same. */
import type { Compiler } from '../layouts/layout.js';

interface Format {
  readonly exponentBits: number;
  /** The stored bits of the significand. */
  readonly fractionBits: number;
  /** x87 stores the bit before the point too. */
  readonly explicitOne: boolean;
}

const FORMATS = {
  half: { exponentBits: 5, fractionBits: 10, explicitOne: false },
  bfloat: { exponentBits: 8, fractionBits: 7, explicitOne: false },
  x87: { exponentBits: 15, fractionBits: 64, explicitOne: true },
  quad: { exponentBits: 15, fractionBits: 112, explicitOne: false },
} as const satisfies Record<string, Format>;

/** The number is `significand * 2 ** exponent`. */
interface Finite {
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
  /** At a power of two, the next number down is half as far away as the next one up. */
  readonly nearerBelow: boolean;
}

/** A plain number for NaN and the infinities. */
function split(bits: bigint, { exponentBits, fractionBits, explicitOne }: Format): Finite | number {
  const point = explicitOne ? fractionBits - 1 : fractionBits;
  const stored = BigInt.asUintN(fractionBits, bits);
  const fraction = BigInt.asUintN(point, bits);
  const biased = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const negative = ((bits >> BigInt(fractionBits + exponentBits)) & 1n) === 1n;
  if (biased === 2 ** exponentBits - 1) return fraction ? Number.NaN : negative ? -Infinity : Infinity;
  if (explicitOne && biased > 0 && stored === fraction) return Number.NaN;
  return {
    negative,
    significand: biased === 0 ? stored : stored | (1n << BigInt(point)),
    exponent: Math.max(biased, 1) - (2 ** (exponentBits - 1) - 1) - point,
    nearerBelow: fraction === 0n && biased > 1,
  };
}

function shortestText({ negative, significand, exponent, nearerBelow }: Finite): string {
  const sign = negative ? '-' : '';
  if (significand === 0n) return `${sign}0`;
  // In units of 10 ** scale, the number is value / divisor and a quarter of its last bit is quarter / divisor.
  const scale = Math.floor((exponent - 2) * Math.log10(2)) - 1;
  const quarter = 2n ** BigInt(Math.max(exponent - 2, 0)) * 10n ** BigInt(Math.max(-scale, 0));
  const divisor = 2n ** BigInt(Math.max(2 - exponent, 0)) * 10n ** BigInt(Math.max(scale, 0));
  const value = 4n * significand * quarter;
  const lowest = (value - (nearerBelow ? 1n : 2n) * quarter) / divisor + 1n;
  const highest = (value + 2n * quarter - 1n) / divisor;

  let unit = 1n;
  let zeros = 0;
  for (; (highest / (unit * 10n)) * unit * 10n >= lowest; zeros++) unit *= 10n;
  let nearest = (2n * value + unit * divisor) / (2n * unit * divisor);
  if (nearest * unit < lowest) nearest++;
  else if (nearest * unit > highest) nearest--;
  return sign + withPoint(`${nearest}`, scale + zeros);
}

/** Writes `digits * 10 ** power` as JavaScript writes its own numbers. */
function withPoint(digits: string, power: number): string {
  const before = digits.length + power;
  if (before > 21 || before < -5) {
    const rest = digits.length > 1 ? `.${digits.slice(1)}` : '';
    return `${digits[0]}${rest}e${before > 0 ? '+' : ''}${before - 1}`;
  }
  if (power >= 0) return digits + '0'.repeat(power);
  return before > 0
    ? `${digits.slice(0, before)}.${digits.slice(before)}`
    : `0.${'0'.repeat(-before)}${digits}`;
}

export const float: Compiler<'float'> = ({ format, little }, layout) => {
  const isWide = format === 'x87' || format === 'quad';
  layout.leaf('scalar', isWide ? 's' : 'd');
  if (format === 'double') {
    return (item) => {
      item.value = item.block.view.getFloat64(item.offset, little);
      return item;
    };
  }
  if (format === 'single') {
    return (item) => {
      item.value = item.block.view.getFloat32(item.offset, little);
      return item;
    };
  }
  return (item) => {
    const parts = split(item.block.wide(item.offset, layout.size, little), FORMATS[format]);
    if (typeof parts === 'number') item.value = isWide ? `${parts}` : parts;
    else if (isWide) item.value = shortestText(parts);
    else item.value = (parts.negative ? -1 : 1) * Number(parts.significand) * 2 ** parts.exponent;
    return item;
  };
};
