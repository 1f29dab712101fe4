import type { Signal } from '@preact/signals';
import { File, FileTerminal, Folder } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import type { Client, PathCompletions } from '../../client/index.js';
import { inBackground } from '../state/notices.js';
import { sharedStart } from './code-input.js';
import { VERBATIM } from './form.js';
import { useAnswer } from './use-answer.js';

interface Props {
  readonly client: Client;
  readonly label: string;
  readonly value: Signal<string>;
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly foldersOnly?: boolean;
  /** Takes the keyboard when its dialog opens. */
  readonly first?: boolean;
}

/** A path on the server, with its completions below it. Tab takes as much as they share, as in a shell. */
export function PathField({ client, label, value, foldersOnly, first, ...rest }: Props): VNode {
  const id = useId();
  const text = value.value;
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const complete = async (
    prefix: string,
    signal?: AbortSignal,
  ): Promise<PathCompletions & { prefix: string }> => {
    const { items, more } = await client.api.completePath({ prefix }, { signal });
    return { prefix, more, items: items.filter(({ path }) => !foldersOnly || path.endsWith('/')) };
  };
  const { value: answer } = useAnswer(isOpen && ((signal) => complete(text, signal)), [text, isOpen]);
  const choices = answer?.items.filter(({ path }) => path.startsWith(text)) ?? [];
  const isShown =
    isOpen && choices.length > 0 && !choices.some(({ path }) => path === text && !path.endsWith('/'));
  useLayoutEffect(
    () => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }),
    [active],
  );

  const take = (path: string): void => {
    value.value = path;
    setActive(-1);
    setOpen(true);
  };
  const extend = ({ prefix, items, more }: PathCompletions & { prefix: string }): boolean => {
    const shared = more ? '' : sharedStart(items.map(({ path }) => path));
    const isLonger = value.value === prefix && shared.length > prefix.length;
    if (isLonger) take(shared);
    return isLonger;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const chosen = isShown ? choices[active] : undefined;
    const isTab = event.key === 'Tab' && !event.shiftKey && isOpen && text !== '';
    if (step) {
      setActive(isShown ? Math.max(-1, Math.min(choices.length - 1, active + step)) : -1);
      setOpen(true);
    } else if (chosen && (isTab || event.key === 'Enter')) take(chosen.path);
    else if (event.key === 'Escape' && isShown) setOpen(false);
    // Tab can come before the answer to the last letter.
    else if (isTab && answer?.prefix !== text) inBackground(complete(text).then(extend));
    else if (!(isTab && answer && extend(answer))) {
      if (event.key === 'Enter') setOpen(false);
      return;
    }
    event.preventDefault();
  };
  return (
    <div class="field path-field">
      <label for={id}>{label}</label>
      <input
        type="text"
        role="combobox"
        {...rest}
        {...VERBATIM}
        id={id}
        value={text}
        data-first={first}
        aria-expanded={isShown}
        aria-controls={`${id}-paths`}
        aria-activedescendant={isShown && active >= 0 ? `${id}-${active}` : undefined}
        onInput={({ currentTarget }) => take(currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => setOpen(false)}
      />
      <div
        id={`${id}-paths`}
        role="listbox"
        aria-label="Completions"
        tabIndex={-1}
        hidden={!isShown}
        onMouseDown={(event) => event.preventDefault()}
      >
        {isShown &&
          choices.map(({ path, executable }, index) => {
            const Icon = path.endsWith('/') ? Folder : executable ? FileTerminal : File;
            return (
              <div
                key={path}
                id={`${id}-${index}`}
                class={executable ? 'row code executable' : 'row code'}
                role="option"
                tabIndex={-1}
                aria-selected={index === active}
                onPointerUp={() => take(path)}
              >
                <Icon size={14} aria-hidden />
                <span>{path.slice(text.lastIndexOf('/') + 1)}</span>
              </div>
            );
          })}
        {answer?.more && <div class="row muted">There are more. Type more of the name.</div>}
      </div>
    </div>
  );
}
