import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig, runnerImport } from 'vite';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

const alias = {
  '#base': at('../../packages/base/src/index.ts'),
  '#codec': at('../../packages/codec/src/index.ts'),
  '#contract': at('../../packages/contract/src/index.ts'),
};

const jsxRuntime = Object.fromEntries(
  ['les-jsx/jsx-runtime', 'les-jsx/jsx-dev-runtime', 'les-jsx'].map((name) => [
    name,
    at('src/ui/jsx-runtime.ts'),
  ]),
);

/** The contract's routes without their schemas, which keeps zod out of the browser. */
const routeTable = {
  name: 'route-table',
  resolveId: (id) => (id === 'virtual:route-table' ? `\0${id}` : null),
  async load(id) {
    if (id !== '\0virtual:route-table') return null;
    const { module } = await runnerImport(alias['#contract'], { resolve: { alias } });
    const table = Object.entries(module.routes).map(([name, route]) => {
      const { params, query, body, response, ...plain } = route;
      return [name, plain];
    });
    return `export default ${JSON.stringify(Object.fromEntries(table))};`;
  },
};

export default defineConfig({
  // Relative, so that the <base> which the server writes decides where assets are found.
  base: './',
  plugins: [react({ jsxImportSource: 'les-jsx' }), routeTable],
  resolve: { alias: { ...alias, ...jsxRuntime } },
  build: {
    outDir: at('../../dist/apps/web'),
    emptyOutDir: true,
    sourcemap: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // Importing one constant from the codec or the contract must not bring in all the rest.
    rolldownOptions: {
      output: { sourcemapExcludeSources: true },
      treeshake: {
        moduleSideEffects: [{ test: /packages[\\/](codec|contract)[\\/]/, sideEffects: false }],
      },
    },
  },
});
