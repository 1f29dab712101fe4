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

const dynmods = 'gdbengine|dapengine|varwalker|varlistwalker';

module.exports = {
  forbidden: [
    onlyImports('models', []),
    onlyImports('engine', ['models']),
    onlyImports('server', ['engine', 'models']),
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
    {
      name: 'dynmods-meet-through-interfaces',
      severity: 'error',
      from: { path: `^src/engine/(${dynmods})/` },
      to: { path: `^src/engine/(${dynmods})/`, pathNot: '^src/engine/$1/' },
    },
    {
      name: 'dynmods-are-loaded-by-name',
      severity: 'error',
      from: { path: '^src/', pathNot: `^src/engine/(${dynmods})/` },
      to: { path: `^src/engine/(${dynmods})/`, dependencyTypesNot: ['dynamic-import'] },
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
