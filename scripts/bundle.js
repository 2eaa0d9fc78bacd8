// Makes what browsers load from the compiler's output: the client as one module of at most 100 KB, and the pages.
//
// Plain bundling gives 140 KB gzipped. Two libraries have small stand-ins, and GL's long lists of names are packed.
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { ROOT } from './shell.js';

/** @typedef {import('esbuild').Plugin} Plugin */
/** @typedef {Record<string, number | bigint>} Constants */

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
  // This tells when the client starts to use a function that a stand-in lacks.
  logOverride: { 'import-is-undefined': 'error' },
};

/** @type {(filter: RegExp, path: string, external?: boolean) => Plugin} */
const redirect = (filter, path, external) => ({
  name: 'redirect',
  setup: (hooks) => hooks.onResolve({ filter }, () => ({ path: external ? path : join(ROOT, path), external })),
});

/** @param {string} path */
const load = (path) => import(pathToFileURL(path).href);

/** @param {Constants} constants */
const byValue = (constants) => Object.keys(constants).sort((a, b) => Number(constants[a]) - Number(constants[b]));

/**
 * An expression for an array of `words`, in any order. Those in `list`, which is `listCode` at run time, cost a bit.
 * @type {(words: string[], list: string[], listCode: string) => string}
 */
function pickedFrom(words, list, listCode) {
  const bits = list.map((word) => Number(words.includes(word))).join('');
  const others = words.filter((word) => !list.includes(word));
  return `${listCode}.filter((_, i) => '${bits}'[i] > 0).concat(${JSON.stringify(others)})`;
}

/**
 * A module of constants as one object, built from their names and the steps between their values.
 * @param {Constants} constants
 */
function packConstants(constants) {
  const names = byValue(constants).filter((name) => typeof constants[name] === 'number');
  const steps = names.map((name, i) => Number(constants[name]) - Number(constants[names[i - 1] ?? ''] ?? 0));
  const bigints = byValue(constants).slice(names.length);
  return `const constants = {}, steps = [${steps.join()}];
    let value = 0;
    '${names.join(' ')}'.split(' ').forEach((name, i) => (constants[name] = value += steps[i]));
    ${bigints.map((name) => `constants.${name} = ${constants[name]}n;`).join('')}
    export default constants;`;
}

/**
 * Turns each `GL.NAME` into its number, and picks a template that only lists names out of the constants.
 * @type {(code: string, local: string, constants: Constants) => string}
 */
function useConstants(code, local, constants) {
  return code
    .replace(`import * as ${local} `, `import ${local} `)
    .replace(new RegExp(`(?<![\\w.])${local}\\.(\\w+)`, 'g'), (use, name) =>
      typeof constants[name] === 'number' ? String(constants[name]) : use,
    )
    .replace(/`\s((?:\s+[A-Z]\w*){100,})`/g, (_, text) => {
      const names = pickedFrom(text.trim().split(/\s+/), byValue(constants), `Object.keys(${local})`);
      return `${names}.sort().join(' ')`;
    });
}

/**
 * Picks the commands that have an ARB or EXT name out of the generated methods.
 * @type {(code: string, module: { ALIASES: Record<string, string>, GeneratedMethods: Function }) => string}
 */
function packAliases(code, { ALIASES, GeneratedMethods }) {
  const methods = Object.getOwnPropertyNames(GeneratedMethods.prototype);
  const aliases = Object.entries(ALIASES);
  const regular = ['ARB', 'EXT'].map((suffix) => {
    const names = aliases.flatMap(([alias, name]) => (alias === name + suffix ? [name] : []));
    const picked = pickedFrom(names, methods, 'Object.getOwnPropertyNames(GeneratedMethods.prototype)');
    return `...${picked}.map((name) => [name + '${suffix}', name])`;
  });
  const irregular = aliases.filter(([alias, name]) => alias !== `${name}ARB` && alias !== `${name}EXT`);
  const entries = [...regular, ...irregular.map((entry) => JSON.stringify(entry))];
  return code.replace(/(?<=export const ALIASES = )\{[^}]*\}/, `Object.fromEntries([${entries.join()}])`);
}

/** @type {Plugin} */
const packNames = {
  name: 'pack-names',
  setup(hooks) {
    hooks.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      if (!path.startsWith(join(ROOT, 'dist'))) return undefined;
      if (/[\\/]enums\.js$/.test(path)) return { contents: packConstants(await load(path)) };
      let code = await readFile(path, 'utf8');
      if (path === join(ROOT, 'dist/client/generated/opengl.js')) code = packAliases(code, await load(path));
      for (const [, local = '', from = ''] of code.matchAll(/import \* as (\w+) from '(.*\/enums(?:\.js)?)'/g)) {
        const found = await hooks.resolve(from, { kind: 'import-statement', resolveDir: dirname(path) });
        code = useConstants(code, local, await load(found.path));
      }
      return { contents: code };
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
      redirect(/^zod\/mini$/, 'dist/client/browser/schemas.js'),
      packNames,
    ],
  }),
  build({
    ...COMMON,
    entryPoints: ['server/page/index.html', 'server/page/page.css', 'server/page/page.ts'],
    plugins: [redirect(/^#client\//, './client.js', true)],
  }),
  build({ ...COMMON, outdir: 'dist/server/operator/page', entryPoints: ['server/src/operator/page/*'] }),
]);
