import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { baseName } from '../state/paths.js';
import { throttled } from '../state/throttled.js';
import { useWorkbench } from '../state/workbench.js';
import { Filter, matches } from '../widgets/filter.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';

/** The shared libraries, as the program loads and unloads them. */
export function LibrariesPanel(): VNode {
  const bench = useWorkbench();
  const { state, target } = bench.status.value;
  const filter = useSignal('');
  const changes = useSignal(0);
  useEffect(
    () =>
      bench.events.on(
        'library.changed',
        throttled(() => changes.value++),
      ),
    [bench],
  );
  const { value, error } = useAnswer(
    (signal) => bench.debugger.listLibraries({}, { signal }),
    [changes.value, state, target?.pid, bench.connection.value],
  );
  const all = value?.items ?? [];
  const libraries = all.filter(({ path }) => matches(filter.value, path));
  const scrolling = { tabIndex: 0, hidden: libraries.length === 0 };
  return (
    <>
      <div class="tools">
        <Filter label="Find a library" value={filter} />
        <span class="muted grow end">{value && `${all.length} loaded`}</span>
      </div>
      <Problem text={error} />
      {value && libraries.length === 0 && (
        <Empty>{all.length > 0 ? 'No library matches.' : 'Listed as the program loads them.'}</Empty>
      )}
      <div class="table" {...scrolling}>
        <table aria-label="Libraries">
          <thead>
            <tr>
              <th>Library</th>
              <th>Code at</th>
              <th>Symbols</th>
              <th class="rest">Path</th>
            </tr>
          </thead>
          <tbody>
            {libraries.map(({ path, address, symbols }) => (
              <tr key={`${path} ${address}`}>
                <td class="code">{baseName(path)}</td>
                <td class="code muted">{address}</td>
                <td>{symbols ? 'Loaded' : 'Not loaded'}</td>
                <td class="muted rest" title={path}>
                  {path}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
