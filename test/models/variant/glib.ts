import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Variant, VariantError, VariantType } from '../../../src/models/variant/index.js';

const ORACLE = fileURLToPath(new URL('glib-oracle.py', import.meta.url));

/** Puts a batch of questions to one process of the real GLib. */
export function askGlib<Answer = Description>(questions: readonly unknown[][]): Answer[] {
  const input = JSON.stringify(questions);
  return JSON.parse(
    execFileSync('/usr/bin/python3', [ORACLE], { input, encoding: 'utf8', maxBuffer: 2 ** 29 }),
  );
}

export const toHex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
export const fromHex = (hex: string) => new Uint8Array(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

export type Description = ReturnType<typeof describeVariant>;

/** Our side of the oracle's answer to `build` and `read`. */
export function describeVariant(value: Variant) {
  return {
    type: value.type,
    isNormal: value.isNormal(),
    hex: toHex(value.serialise()),
    size: value.size,
    plain: value.print(),
    annotated: value.print(true),
    swapped: toHex(value.byteswap().serialise()),
    childCount: value.childCount,
    hash: VariantType.parse(value.type).isContainer ? null : value.hash(),
  };
}

/** Our side of the oracle's answer to `parse`. Any error but a VariantError fails the test. */
export function describeParse(
  text: string,
  type?: string | null,
): { type?: string; hex?: string; error?: string } {
  try {
    const value = Variant.parse(text, type ?? undefined);
    return { type: value.type, hex: toHex(value.serialise()) };
  } catch (error) {
    if (error instanceof VariantError) return { error: error.code };
    throw error;
  }
}
