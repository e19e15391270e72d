import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const les = process.env.LES_URL ?? 'http://127.0.0.1:7440';

export default defineConfig({
  // Relative, so that the <base> which the server writes decides where assets are found.
  base: './',
  plugins: [react()],
  resolve: {
    alias: {
      '#codec': at('../../packages/codec/src/index.ts'),
      '#contract': at('../../packages/contract/src/index.ts'),
    },
  },
  build: {
    outDir: at('../../dist/apps/web'),
    emptyOutDir: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
  },
  server: { proxy: { '/api': les, '/socket.io': { target: les, ws: true } } },
});
