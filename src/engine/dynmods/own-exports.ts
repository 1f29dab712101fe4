/** Lets a dynmod anywhere on disk import `varwalk/dynmod` with nothing installed: it gets this server's copy. */
import Module from 'node:module';

const SPECIFIER = 'varwalk/dynmod';

interface Hooks {
  resolve(specifier: string, context: object, next: (specifier: string, context: object) => unknown): unknown;
}

let offered = false;

export function offerOwnExports(): void {
  if (offered) return;
  offered = true;
  const kit = new URL('../dynmod-kit.js', import.meta.url).href;
  // Node has this from 22.15 on, and later deprecates `register`.
  const { registerHooks } = Module as { registerHooks?: (hooks: Hooks) => void };
  if (registerHooks) {
    registerHooks({ resolve: (name, context, next) => next(name === SPECIFIER ? kit : name, context) });
    return;
  }
  const [from, to] = [SPECIFIER, kit].map((text) => JSON.stringify(text));
  const hooks = `export const resolve = (name, context, next) => next(name === ${from} ? ${to} : name, context);`;
  Module.register(`data:text/javascript,${encodeURIComponent(hooks)}`);
}
