import type { Plugin } from 'vite';

const REWRITES: readonly (readonly [pattern: RegExp, replacement: string])[] = [
  // Its style elements get the page's nonce.
  [
    /[\w$.]+\.createElement\("style"\)/g,
    `Object.assign($&,{nonce:document.querySelector("meta[name=csp-nonce]").nonce})`,
  ],
  // The policy forbids the style attribute, by which it sets true colours, but not the style object.
  [/([\w$]+)\.setAttribute\("style",/g, '((css)=>{$1.style.cssText=css})('],
];

/** xterm.js has no setting for a strict Content-Security-Policy, so its two kinds of inline style are rewritten. */
export function xtermUnderPolicy(): Plugin {
  return {
    name: 'xterm-under-policy',
    transform: {
      filter: { id: /@xterm\/xterm\/lib\/xterm\.mjs$/ },
      handler(source): { code: string; map: null } {
        let code = source;
        for (const [pattern, replacement] of REWRITES) {
          if (code.search(pattern) < 0)
            this.error(`xterm.js no longer holds ${pattern}; review this plugin.`);
          code = code.replace(pattern, replacement);
        }
        return { code, map: null };
      },
    },
  };
}
