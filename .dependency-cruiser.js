/** What each part may import, besides `base`. Only `cli` imports other apps. */
const PARTS = {
  'packages/base': [],
  'packages/codec': [],
  'packages/monitor': ['codec'],
  'packages/contract': ['codec'],
  'packages/bus': ['codec'],
  'packages/etl': ['codec', 'bus'],
  'packages/catalog': ['codec', 'bus', 'etl'],
  'apps/server': ['codec', 'monitor', 'contract', 'bus', 'etl', 'catalog'],
  'apps/etls': ['codec', 'bus', 'etl', 'catalog'],
  'apps/web': ['codec', 'contract'],
  'apps/cli': ['codec', 'monitor', 'contract', 'bus', 'etl', 'catalog', 'server', 'etls'],
};

/** The folders of a part, lowest first. A folder may import only from those before it. */
const FOLDERS = {
  'packages/bus': ['db', 'ledger', 'policy', 'queue', 'admin|tap', 'client'],
  'apps/server': ['store', 'context', 'http', 'live|leader', 'features', 'replay'],
  'apps/web': ['format', 'state', 'api', 'queries', 'live', 'ui', 'domain', 'pages', 'shell'],
  'apps/cli': [
    'process',
    'settings',
    'postgres|data-folder',
    'message-files|services',
    'client|supervisor',
    'commands',
  ],
};

/** Folders whose subfolders must not import each other. */
const SEPARATE = ['apps/server/src/features', 'apps/web/src/pages'];

const WITHOUT_IO = '^packages/(base|codec|monitor|contract)/';

const rule = (name, from, to, more) => ({ name, severity: 'error', from, to, ...more });

export default {
  forbidden: [
    rule('no-cycle-of-files', {}, { circular: true }),
    rule('no-cycle-of-folders', { path: '/src/' }, { circular: true }, { scope: 'folder' }),
    ...Object.entries(PARTS).map(([part, allowed]) =>
      rule(
        'parts-import-one-way',
        { path: `^${part}/` },
        {
          path: '^(packages|apps)/',
          pathNot: [`^${part}/`, `^\\w+/(${['base', ...allowed].join('|')})/`],
        },
      ),
    ),
    rule(
      'import-a-part-by-its-name',
      { path: '^(\\w+/\\w+)/' },
      {
        path: '^(packages|apps)/',
        pathNot: '^$1/',
        dependencyTypesNot: ['aliased-subpath-import'],
      },
    ),
    ...Object.entries(FOLDERS).flatMap(([part, order]) =>
      order.map((folders, index) =>
        rule(
          'folders-import-one-way',
          { path: `^${part}/src/(${folders})/` },
          { path: `^${part}/src/(${order.slice(index).join('|')})/`, pathNot: `^${part}/src/$1/` },
        ),
      ),
    ),
    ...SEPARATE.map((folder) =>
      rule(
        'siblings-stay-separate',
        { path: `^${folder}/([^/]+)/` },
        { path: `^${folder}/`, pathNot: `^${folder}/$1/` },
      ),
    ),
    rule('no-io', { path: WITHOUT_IO }, { dependencyTypes: ['core'] }),
    rule('no-io', { path: WITHOUT_IO }, { path: '^node_modules/(@types/)?pg/' }),
    rule(
      'nothing-from-dev-dependencies',
      { pathNot: '^apps/web/' },
      { dependencyTypes: ['npm-dev'], pathNot: '^node_modules/@types/' },
    ),
    rule('resolves', {}, { couldNotResolve: true, pathNot: '^virtual:' }),
  ],
  options: {
    exclude: '^(packages|apps)/.*(\\.test\\.tsx?$|/testing/|vite\\.config)',
    doNotFollow: 'node_modules',
    // Types count as imports.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['les-source', 'import', 'require', 'node', 'default', 'types'],
    },
  },
};
