/** The position that an arrow, Home, End or a page key leads to; undefined for any other key. */
export function movedBy(key: string, from: number, length: number, page = 10): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: page,
    PageUp: -page,
    End: length,
    Home: -length,
  };
  const step = steps[key];
  return step === undefined ? undefined : Math.max(0, Math.min(length - 1, from + step));
}

/** Such as `Ctrl+Shift+F5`. A Mac's Command key counts as Ctrl. */
export function chordOf(event: KeyboardEvent): string {
  const key = event.key?.length === 1 ? event.key.toUpperCase() : event.key;
  const held = [(event.ctrlKey || event.metaKey) && 'Ctrl', event.altKey && 'Alt', event.shiftKey && 'Shift'];
  return [...held.filter(Boolean), key].join('+');
}
