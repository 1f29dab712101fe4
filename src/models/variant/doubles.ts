/** Doubles as text, the way C writes and reads them. */

const PRECISION = 17;

/** C's `%.17g` for a finite number that is not negative. */
export function formatDouble(magnitude: number): string {
  const [mantissa, exponentText] = roundHalfEven(magnitude).split('e') as [string, string];
  const exponent = Number(exponentText);
  const digits = mantissa.replace('.', '').replace(/0+$/, '');
  if (exponent < -4 || exponent >= PRECISION) {
    const suffix = `e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
    return withPoint(digits, 1) + suffix;
  }
  return exponent < 0 ? withPoint('0'.repeat(-exponent) + digits, 1) : withPoint(digits, exponent + 1);
}

function withPoint(digits: string, wholeDigits: number): string {
  if (digits.length <= wholeDigits) return digits.padEnd(wholeDigits, '0');
  return `${digits.slice(0, wholeDigits)}.${digits.slice(wholeDigits)}`;
}

/** JavaScript rounds an exact tie up, where C rounds it to the even digit. */
function roundHalfEven(magnitude: number): string {
  const evenTie = /^(\d\.\d{15}[02468])50*(e.+)$/.exec(magnitude.toExponential(100));
  return evenTie ? `${evenTie[1]}${evenTie[2]}` : magnitude.toExponential(PRECISION - 1);
}

/** C's `strtod` for text without a sign: the decimal or hexadecimal number that it starts with. */
export function readDouble(text: string): { value: number; length: number } {
  const hex = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?/i.exec(text);
  if (!hex) {
    const decimal = /^(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/i.exec(text)?.[0] ?? '';
    return { value: Number(decimal), length: decimal.length };
  }
  const [{ length }, whole = '', fraction = '', exponent = '0'] = hex;
  return {
    value: scaleByPowerOfTwo(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length),
    length,
  };
}

/** `mantissa × 2^exponent`, rounded once, to nearest and ties to even. */
function scaleByPowerOfTwo(mantissa: bigint, exponent: number): number {
  const bits = mantissa.toString(2).length;
  if (mantissa === 0n || exponent + bits < -1074) return 0;
  if (exponent + bits > 1024) return Number.POSITIVE_INFINITY;
  const dropped = Math.max(0, bits - 53, -1074 - exponent);
  const unit = 1n << BigInt(dropped);
  const kept = mantissa >> BigInt(dropped);
  const twiceRest = 2n * (mantissa & (unit - 1n));
  const roundsUp = twiceRest > unit || (twiceRest === unit && (kept & 1n) === 1n);
  return Number(roundsUp ? kept + 1n : kept) * 2 ** (exponent + dropped);
}
