import { dirname } from 'node:path/posix';

/** What each part may import, besides `base`. Only `cli` imports other apps. */
const PARTS = {
  'packages/base': [],
  'packages/codec': [],
  'packages/monitor': ['codec'],
  'packages/contract': ['codec'],
  'packages/bus': ['codec'],
  'packages/catalog': ['codec', 'bus'],
  'packages/etl': ['codec', 'bus', 'catalog'],
  'apps/server': ['codec', 'monitor', 'contract', 'bus', 'catalog'],
  'apps/etls': ['codec', 'bus', 'etl', 'catalog'],
  'apps/web': ['codec', 'contract'],
  'apps/cli': ['codec', 'monitor', 'contract', 'bus', 'etl', 'catalog', 'server', 'etls'],
};

/** The folders of a part, lowest first. A folder may import only from those before it. */
const FOLDERS = {
  'packages/codec': ['values', 'kinds', 'mapping', 'structures', 'files'],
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

/** These folders use the loose files beside them, so of those files only an index may import them. */
const ABOVE_LOOSE_FILES = [
  'codec/src/files',
  'etl/src/records',
  'etl/src/test-etl',
  'catalog/src/maintenance',
  'catalog/src/audit',
  'server/src/replay',
  'etls/src/expand/mail',
  'etls/src/expand/images',
  'etls/src/expand/seven-zip',
  'server/src/store/access',
  'web/src/ui/table',
];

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
    rule(
      'commands-stay-separate',
      { path: '^apps/cli/src/commands/(?!index)([^/.]+)' },
      { path: '^apps/cli/src/commands/', pathNot: '^apps/cli/src/commands/$1[/.]' },
    ),
    rule(
      'no-cycle-with-a-parent',
      {
        path: '^((?!node_modules).*/)[^/]+/[^/]+$',
        pathNot: ABOVE_LOOSE_FILES.map((folder) => `/${folder}/`),
      },
      { path: '^$1[^/]+$' },
    ),
    ...ABOVE_LOOSE_FILES.map((folder) =>
      rule(
        'no-cycle-with-a-parent',
        { path: `/${dirname(folder)}/(?!index|public|openers)[^/]+$` },
        { path: `/${folder}/` },
      ),
    ),
    rule('base-imports-nothing', { path: '^packages/base/' }, { pathNot: '^packages/base/' }),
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
