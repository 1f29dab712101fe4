/** Addresses and other words are numbers below 2^52, where sums stay exact, and bigints from there. */
import type { Word } from '../../../models/interfaces/value-source.js';

const EXACT = 2n ** 52n;

export function toWord(value: bigint): Word {
  return value < EXACT && value > -EXACT ? Number(value) : value;
}

export function plus(address: Word, bytes: number): Word {
  return typeof address === 'number' ? address + bytes : address + BigInt(bytes);
}

export function alignDown(address: Word, unit: number): Word {
  return typeof address === 'number' ? address - (address % unit) : address - (address % BigInt(unit));
}

/** Not exact above 2^53, which no real size reaches. */
export function distance(from: Word, to: Word): number {
  return typeof from === 'number' && typeof to === 'number' ? to - from : Number(BigInt(to) - BigInt(from));
}

export function hex(address: Word): string {
  return `0x${BigInt.asUintN(64, BigInt(address)).toString(16)}`;
}
