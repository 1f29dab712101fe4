import { FileCode, SquareFunction } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import { attempt } from '../state/notices.js';
import { baseName, distinctPaths, isOwnSource } from '../state/paths.js';
import { useWorkbench, type Workbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { VERBATIM } from '../widgets/form.js';
import { movedBy } from '../widgets/keys.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';

interface Match {
  readonly name: string;
  readonly isFunction?: boolean;
  readonly path?: string;
  readonly line?: number;
}

const ASKED = 500;
const SHOWN = 50;
const TYPING_MS = 80;

export function SearchDialog({ onClose }: { onClose: () => void }): VNode {
  const bench = useWorkbench();
  const id = useId();
  const [text, setText] = useState('');
  const [active, setActive] = useState(0);
  const { value, error } = useAnswer(
    async (signal) => ({ text, ...(await search(bench, text, signal)) }),
    [text],
  );
  const matches = value?.matches ?? [];
  useLayoutEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  const go = (match: Match | undefined): void => {
    if (!match) return;
    onClose();
    const { path = '', line, name, isFunction } = match;
    bench.sources.show({ path, line, function: isFunction ? name : undefined, focus: true });
    if (!path && bench.may('addBreakpoint') && bench.isLive)
      bench.breakpoints.draft.value = { at: { function: name } };
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const to = event.key.startsWith('Arrow') ? movedBy(event.key, active, matches.length) : undefined;
    if (to !== undefined) setActive(to);
    else if (event.key !== 'Enter') return;
    else if (value?.text === text) go(matches[active]);
    // Enter can come before the answer to the last letter.
    else attempt(search(bench, text).then(({ matches: [first] }) => go(first)));
    event.preventDefault();
  };
  return (
    <Dialog title="Go to file or function" class="palette" onClose={onClose}>
      <input
        type="text"
        role="combobox"
        data-first
        {...VERBATIM}
        aria-label="File or function"
        aria-expanded={matches.length > 0}
        aria-controls={id}
        aria-activedescendant={matches[active] && `${id}-${active}`}
        placeholder="name, file.cc:12 or :12"
        onInput={({ currentTarget }) => {
          setText(currentTarget.value);
          setActive(0);
        }}
        onKeyDown={onKeyDown}
      />
      <Problem text={error} />
      {value && matches.length === 0 && <Empty>Nothing matches.</Empty>}
      <div id={id} role="listbox" aria-label="Matches" tabIndex={-1} hidden={matches.length === 0}>
        {matches.map((match, index) => {
          const Icon = match.isFunction ? SquareFunction : FileCode;
          const place = match.isFunction && match.path ? baseName(match.path) : match.path;
          return (
            <div
              key={`${match.name} ${match.path} ${match.line}`}
              id={`${id}-${index}`}
              class="row"
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              onPointerUp={() => go(match)}
            >
              <Icon size={14} aria-hidden />
              <span>{match.name}</span>
              <span class="muted grow">{match.line ? `${place}:${match.line}` : (place ?? 'no source')}</span>
            </div>
          );
        })}
      </div>
      {value?.more && <p class="muted">There are more. Type more of the name.</p>}
    </Dialog>
  );
}

async function search(
  bench: Workbench,
  text: string,
  signal?: AbortSignal,
): Promise<{ matches: Match[]; more?: boolean }> {
  const [, query = '', digits] = /^(.*?)(?::(\d{1,9}))?$/s.exec(text.trim()) ?? [];
  const line = digits ? Number(digits) : undefined;
  const { path: current } = bench.sources.place.peek();
  if (line && !query) return { matches: current ? [{ name: baseName(current), path: current, line }] : [] };
  if (query && signal) await new Promise((resolve) => setTimeout(resolve, TYPING_MS));
  const [files, functions] = await Promise.all([
    bench.debugger.listSources({ query, limit: ASKED }, { signal }),
    query && !line && bench.may('findFunctions')
      ? bench.debugger.findFunctions({ query, limit: ASKED }, { signal })
      : { items: [], more: false },
  ]);
  const matches: Match[] = [
    ...distinctPaths(files.items.map(({ path }) => path)).map((path) => ({
      name: baseName(path),
      path,
      line,
    })),
    ...functions.items.map(({ name, file, line }) => ({ name, path: file, line, isFunction: true })),
  ];
  // The user's own code first; then names that begin with the text; then short names.
  const rank = ({ name, path }: Match): number =>
    (isOwnSource(path) ? 0 : 2) + (name.toLowerCase().startsWith(query.toLowerCase()) ? 0 : 1);
  matches.sort((a, b) => rank(a) - rank(b) || a.name.length - b.name.length);
  return { matches: matches.slice(0, SHOWN), more: files.more || functions.more || matches.length > SHOWN };
}
