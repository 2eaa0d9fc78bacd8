// Makes what browsers load from the compiler's output: the client as one module of at most 100 KB, and the pages.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { ROOT } from './shell.js';

/** @typedef {import('esbuild').Plugin} Plugin */

/** @type {import('esbuild').BuildOptions} */
const COMMON = {
  absWorkingDir: ROOT,
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.html': 'copy' },
  logLevel: 'warning',
};

/** @type {(filter: RegExp, path: string, external?: boolean) => Plugin} */
const redirect = (filter, path, external) => ({
  name: 'redirect',
  setup: (hooks) => hooks.onResolve({ filter }, () => ({ path: external ? path : join(ROOT, path), external })),
});

/** @type {(path: string) => Promise<Record<string, number | bigint>>} */
const loadConstants = (path) => import(pathToFileURL(path).href);

/**
 * A module of constants as one object, built from their names and the steps between their values.
 * @param {Record<string, number | bigint>} constants
 */
function packed(constants) {
  const entries = Object.entries(constants);
  const numbers = entries.flatMap(([name, value]) => (typeof value === 'number' ? [{ name, value }] : []));
  numbers.sort((a, b) => a.value - b.value);
  const steps = numbers.map(({ value }, i) => value - (numbers[i - 1]?.value ?? 0));
  const bigints = entries.flatMap(([name, value]) => (typeof value === 'bigint' ? [`${name}: ${value}n`] : []));
  return `const constants = { ${bigints.join()} }, steps = [${steps.join()}];
    let value = 0;
    '${numbers.map(({ name }) => name).join(' ')}'.split(' ').forEach((name, i) => (constants[name] = value += steps[i]));
    export default constants;`;
}

/**
 * As exports, the 2,000 GL constants would take a fifth of the bundle. This halves that, and turns each `GL.NAME` into
 * its number.
 * @type {Plugin}
 */
const packConstants = {
  name: 'pack-constants',
  setup(hooks) {
    hooks.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      if (!path.startsWith(join(ROOT, 'dist'))) return undefined;
      if (/[\\/]enums\.js$/.test(path)) return { contents: packed(await loadConstants(path)) };
      let contents = await readFile(path, 'utf8');
      for (const [line, local, from = ''] of [...contents.matchAll(/import \* as (\w+) from '(.*\/enums(?:\.js)?)'/g)]) {
        const found = await hooks.resolve(from, { kind: 'import-statement', resolveDir: join(path, '..') });
        const constants = await loadConstants(found.path);
        contents = contents
          .replace(line, `import ${local} from '${from}'`)
          .replace(new RegExp(`(?<![\\w.])${local}\\.(\\w+)`, 'g'), (use, name) =>
            typeof constants[name] === 'number' ? String(constants[name]) : use,
          );
      }
      return { contents };
    });
  },
};

await Promise.all([
  build({
    ...COMMON,
    entryPoints: { client: 'dist/client/browser/index.js' },
    plugins: [
      redirect(/\/transport\/node\.js$/, 'dist/client/browser/transport.js'),
      redirect(/^msgpackr$/, 'dist/client/browser/message-pack.js'),
      packConstants,
    ],
  }),
  build({
    ...COMMON,
    entryPoints: ['server/page/index.html', 'server/page/page.css', 'server/page/page.ts'],
    plugins: [redirect(/^#client\//, './client.js', true)],
  }),
  build({ ...COMMON, outdir: 'dist/server/operator/page', entryPoints: ['server/src/operator/page/*'] }),
]);
