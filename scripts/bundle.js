// Makes what browsers load, in dist/web/, from the compiler's output: the client as one module, and the page.
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './shell.js';

/** @type {import('esbuild').BuildOptions} */
const COMMON = {
  absWorkingDir: ROOT,
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
};

/**
 * @param {RegExp} filter
 * @param {import('esbuild').OnResolveResult} result
 * @returns {import('esbuild').Plugin}
 */
const redirect = (filter, result) => ({
  name: 'redirect',
  setup: (hooks) => hooks.onResolve({ filter }, () => result),
});

await Promise.all([
  build({
    ...COMMON,
    entryPoints: { client: 'dist/client/browser/index.js' },
    plugins: [redirect(/\/transport\/node\.js$/, { path: join(ROOT, 'dist/client/browser/transport.js') })],
  }),
  build({
    ...COMMON,
    entryPoints: ['server/page/index.html', 'server/page/page.css', 'server/page/page.ts'],
    loader: { '.html': 'copy' },
    plugins: [redirect(/^#client\//, { path: './client.js', external: true })],
  }),
  build({
    ...COMMON,
    outdir: 'dist/server/operator/page',
    entryPoints: ['server/src/operator/page/*'],
    loader: { '.html': 'copy' },
  }),
]);
