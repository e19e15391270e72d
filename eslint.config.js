import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each part may import. Imports point one way, and only `cli` imports other apps. */
const MAY_IMPORT = {
  'packages/codec': [],
  'packages/monitor': ['codec'],
  'packages/contract': ['codec'],
  'packages/bus': ['codec'],
  'packages/etl': ['codec', 'bus'],
  'packages/catalog': ['codec', 'bus', 'etl'],
  'apps/server': ['codec', 'monitor', 'contract', 'bus', 'catalog'],
  'apps/etls': ['codec', 'bus', 'etl', 'catalog'],
  'apps/web': ['codec', 'contract'],
  'apps/cli': ['codec', 'monitor', 'contract', 'bus', 'etl', 'catalog', 'server', 'etls'],
};
const WITHOUT_IO = ['packages/codec', 'packages/monitor', 'packages/contract'];
const TESTS = ['**/*.test.{ts,tsx}', '**/testing/**'];

const layers = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  files: [`${folder}/src/**/*.{ts,tsx}`],
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^#(?!(${allowed.join('|')}|base)$)`,
            message: `${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
          },
          { regex: '^\\.\\./.*/src/', message: 'Import another part by its #name.' },
          ...(WITHOUT_IO.includes(folder)
            ? [{ regex: '^(node:|pg$)', message: `${folder} does no I/O.` }]
            : []),
        ],
      },
    ],
  },
}));

export default tseslint.config(
  { ignores: ['dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_$', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['{packages,apps,bench}/**/*.ts'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['apps/web/**/*.{ts,tsx}'],
    languageOptions: { globals: globals.browser },
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  ...layers,
);
