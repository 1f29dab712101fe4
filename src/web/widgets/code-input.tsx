import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { inBackground } from '../state/notices.js';
import { VERBATIM } from './form.js';

interface Props {
  readonly label: string;
  readonly placeholder?: string;
  readonly initial?: string;
  /** Whether the text stays after Enter, and an empty one counts. */
  readonly keep?: boolean;
  /** Earlier entries, oldest first, for the up and down keys. */
  readonly history?: readonly string[];
  /** Gives whole texts that begin with what was typed; Tab takes as much as they share. */
  readonly complete?: (text: string) => Promise<string[]>;
  readonly onEnter: (text: string) => void;
}

/** The server lists no more. What so many share may not be shared by those that it left out. */
const MAX_COMPLETIONS = 200;

/** A line in which an expression or a command is typed. */
export function CodeInput({
  label,
  placeholder,
  initial,
  keep,
  history = [],
  complete,
  onEnter,
}: Props): VNode {
  const [text, setText] = useState(initial ?? '');
  const stepsBack = useRef(0);
  /** Tab moves on once it has nothing more to add, so that it never traps the keyboard. */
  const completed = useRef('');

  const finish = async (input: HTMLInputElement): Promise<void> => {
    const typed = input.value;
    completed.current = typed;
    const choices = (await complete?.(typed)) ?? [];
    const shared = choices.length < MAX_COMPLETIONS ? sharedStart(choices) : '';
    if (input.value !== typed || shared.length <= typed.length) return;
    completed.current = shared;
    setText(shared);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const input = event.currentTarget as HTMLInputElement;
    const back = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (event.key === 'Enter' && !event.isComposing && (keep || input.value.trim())) {
      onEnter(input.value.trim());
      stepsBack.current = 0;
      if (!keep) setText('');
    } else if (back && history.length > 0) {
      stepsBack.current = Math.max(0, Math.min(history.length, stepsBack.current + back));
      setText(history[history.length - stepsBack.current] ?? '');
    } else if (
      event.key === 'Tab' &&
      !event.shiftKey &&
      complete &&
      ![completed.current, ''].includes(input.value)
    ) {
      inBackground(finish(input));
    } else return;
    event.preventDefault();
  };
  return (
    <input
      type="text"
      class="code-input"
      {...VERBATIM}
      aria-label={label}
      placeholder={placeholder ?? label}
      value={text}
      onInput={({ currentTarget }) => setText(currentTarget.value)}
      onKeyDown={onKeyDown}
    />
  );
}

export function sharedStart([first = '', ...others]: string[]): string {
  let length = 0;
  while (length < first.length && others.every((other) => other[length] === first[length])) length++;
  return first.slice(0, length);
}
