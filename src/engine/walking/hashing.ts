/** Quick 32-bit hashes for the walker's tables. */

/** Folds a 32-bit number into a hash. */
export function mix(hash: number, number: number): number {
  const spread = Math.imul(hash ^ number, 0x9e3779b1);
  return Math.imul(spread ^ (spread >>> 15), 0x85ebca6b) ^ (spread >>> 19);
}

export function mixText(hash: number, text: string): number {
  let result = hash;
  for (let index = 0; index < text.length; index++)
    result = Math.imul(result ^ text.charCodeAt(index), 0x01000193);
  return mix(result, text.length);
}
