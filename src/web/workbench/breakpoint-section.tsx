import { Pencil, Plus, Trash2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Breakpoint } from '../../client/index.js';
import { linesOf, lookOf, titleOf } from '../state/breakpoints.js';
import { useWorkbench } from '../state/workbench.js';
import { IconButton } from '../widgets/icon-button.js';
import { Section } from '../widgets/section.js';
import { Empty } from '../widgets/splash.js';

export function BreakpointSection(): VNode {
  const bench = useWorkbench();
  const { breakpoints } = bench;
  const all = breakpoints.all.value;
  const mayChange = bench.may('addBreakpoint');
  const tools = mayChange && (
    <>
      <IconButton
        icon={Plus}
        label="Add a breakpoint"
        onClick={() => {
          breakpoints.draft.value = {};
        }}
      />
      <IconButton
        icon={Trash2}
        label="Remove all breakpoints"
        disabled={all.length === 0}
        onClick={() => {
          for (const breakpoint of all) breakpoints.remove(breakpoint);
        }}
      />
    </>
  );
  return (
    <Section title="Breakpoints" tools={tools}>
      {all.length === 0 ? (
        <Empty>{mayChange ? 'Click beside a line number.' : 'None.'}</Empty>
      ) : (
        <ul class="breakpoints">
          {all.map((breakpoint) => (
            <Item key={breakpoint.id} breakpoint={breakpoint} />
          ))}
        </ul>
      )}
    </Section>
  );
}

function Item({ breakpoint }: { breakpoint: Breakpoint }): VNode {
  const bench = useWorkbench();
  const { breakpoints } = bench;
  const mayChange = bench.may('changeBreakpoint');
  const title = titleOf(breakpoint);
  const [place] = linesOf(breakpoint);
  const detail = detailOf(breakpoint);
  return (
    <li class={bench.status.value.stop?.breakpoint === breakpoint.id ? 'hit' : undefined}>
      <div class="row">
        <input
          type="checkbox"
          aria-label={`Enable ${title}`}
          checked={breakpoint.enabled}
          disabled={!mayChange}
          onChange={({ currentTarget }) => breakpoints.setEnabled(breakpoint, currentTarget.checked)}
        />
        <span class={lookOf(breakpoint)} />
        <button
          type="button"
          class="plain grow"
          title={place?.file}
          onClick={() => place && bench.sources.show({ path: place.file, line: place.line })}
        >
          {title}
        </button>
        {mayChange && (
          <span class="on-hover">
            <IconButton
              icon={Pencil}
              label={`Edit ${title}`}
              onClick={() => {
                breakpoints.draft.value = { existing: breakpoint };
              }}
            />
            <IconButton icon={X} label={`Remove ${title}`} onClick={() => breakpoints.remove(breakpoint)} />
          </span>
        )}
        {breakpoint.hits > 0 && (
          <span class="badge" title="Hits">
            {breakpoint.hits}×
          </span>
        )}
      </div>
      {detail && (
        <div class="detail code muted" title={detail}>
          {detail}
        </div>
      )}
    </li>
  );
}

function detailOf({
  pending,
  condition,
  ignoreCount,
  log,
  capture,
  countOnly,
  temporary,
}: Breakpoint): string {
  const parts = [
    pending && 'pending',
    temporary && 'once',
    condition && `if ${condition}`,
    ignoreCount && `skip ${ignoreCount}`,
    log && `log ${log}`,
    capture && `capture ${capture.expression ?? capture.expressions?.join('; ') ?? capture.scope}`,
    countOnly && 'count only',
  ];
  return parts.filter(Boolean).join(', ');
}
