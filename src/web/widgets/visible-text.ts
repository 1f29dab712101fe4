/** A program's text may hold characters that show as nothing, or that reorder the text around them. */
import { options } from 'preact';
import { visible } from '../../client/value-text.js';

export { visible };

/** Applies `visible` to every element's text and tooltip, so that no view can forget it. Input is left alone. */
export function keepTextVisible(): void {
  const next = options.vnode;
  options.vnode = (vnode) => {
    if (typeof vnode.type === 'string') {
      const props = vnode.props as { children?: unknown; title?: unknown };
      if (props.children) props.children = visibleIn(props.children);
      if (props.title) props.title = visibleIn(props.title);
    }
    next?.(vnode);
  };
}

function visibleIn(content: unknown): unknown {
  if (typeof content === 'string') return visible(content);
  return Array.isArray(content) ? content.map(visibleIn) : content;
}
