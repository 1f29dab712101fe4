/** A program's text may hold characters that show as nothing, or that reorder the text around them. */
import { options } from 'preact';

const INVISIBLE = /[^\P{Cc}\t\n\r]|[\p{Zl}\p{Zp}\p{Bidi_Control}\u200b\ufeff]/gu;

/** Spells such characters as `\x1b` or `\u202e`. Tabs and line ends stay. */
export function visible(text: string): string {
  return text.replace(INVISIBLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code.padStart(4, '0')}` : `\\x${code.padStart(2, '0')}`;
  });
}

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
