/** Imports point one way; docs/architecture.md draws the layers. */

/**
 * @param {string} layer
 * @param {string[]} below
 */
const onlyImports = (layer, below) => ({
  name: `${layer}-layer`,
  severity: 'error',
  from: { path: `^src/${layer}/` },
  to: { path: '^src/', pathNot: `^src/(${[layer, ...below].join('|')})/` },
});

/** The command's entry, which only hands over to src/cli. */
const ENTRY = '^src/server/main\\.ts$';
const DYNMOD = '^src/engine/modules/([^/]+)/';
const READER_CORE = '^src/engine/values/(item|reader|faults|debug-info|layouts/(layout|spec))\\.ts$';

/**
 * @param {string} name
 * @param {string} from
 * @param {string} to
 * @param {string} [except]
 */
const never = (name, from, to, except) => ({
  name,
  severity: 'error',
  from: { path: from },
  to: { path: to, ...(except && { pathNot: except }) },
});

module.exports = {
  forbidden: [
    onlyImports('models', []),
    onlyImports('engine', ['models']),
    { ...onlyImports('server', ['engine', 'models']), from: { path: '^src/server/', pathNot: ENTRY } },
    onlyImports('cli', ['server', 'dap', 'engine', 'client', 'models']),
    onlyImports('dap', ['client', 'models']),
    onlyImports('client', ['models']),
    onlyImports('web', ['client', 'models']),
    {
      name: 'runs-in-browsers',
      severity: 'error',
      from: { path: '^src/(models|client|web)/', pathNot: '^src/web/(build/|vite\\.config)' },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'engine-knows-no-http',
      severity: 'error',
      from: { path: '^src/engine/' },
      to: { path: '^(node:)?(https?|http2)$|^node_modules/(fastify|@fastify|ws)/' },
    },
    never('dynmods-meet-through-interfaces', DYNMOD, DYNMOD, '^src/engine/modules/$1/'),
    {
      name: 'dynmods-are-loaded-by-name',
      severity: 'error',
      from: { path: '^src/', pathNot: DYNMOD },
      to: { path: DYNMOD, dependencyTypesNot: ['dynamic-import'] },
    },
    never('manager-knows-no-dynmod', '^src/engine/(dynmods|sessions)/', '^src/engine/(modules|values)/'),
    never('system-knows-no-session', '^src/engine/system/', '^src/engine/[^/]+/', '^src/engine/system/'),
    never(
      'values-know-no-debugger',
      '^src/engine/values/',
      '^src/engine/[^/]+/',
      '^src/engine/(values|system)/',
    ),
    never(
      'reader-core-knows-no-form',
      READER_CORE,
      '^src/engine/values/(forms/|views/|lookups/|expressions/|layouts/table)',
    ),
    never(
      'memory-knows-no-types',
      '^src/engine/values/memory/',
      '^src/engine/values/',
      '^src/engine/values/(memory/|faults)',
    ),
    {
      name: 'forms-have-no-cycles',
      severity: 'error',
      from: { path: '^src/engine/values/forms/' },
      to: { circular: true },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: { path: '^src/' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
