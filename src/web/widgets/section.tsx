import type { ComponentChildren, VNode } from 'preact';

interface Props {
  readonly title: string;
  /** Stands in the heading's place. */
  readonly heading?: ComponentChildren;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** A titled part of a side pane. */
export function Section({ title, heading, tools, children }: Props): VNode {
  return (
    <section class="section" aria-label={title}>
      <div class="bar">
        {heading ?? <h2>{title}</h2>}
        <span class="grow" />
        {tools}
      </div>
      {children}
    </section>
  );
}
