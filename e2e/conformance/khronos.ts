// `npm run conformance:khronos`: the Khronos WebGL pages in Chromium, on the remote context and on its own.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Command } from 'commander';
import { startServer } from 'glwire/server';
import { launchChromium, servePages } from '../support/browser.ts';
import { score, withOptions, type Options, type Runner } from './scoreboard.ts';

const LIST = '00_test_list.txt';
const LEFT_OUT = /crash|stress|\bhang\b/;
const SCORED = {
  'objects and state': 'reading buffers sync state context attribs programs query renderbuffers',
  drawing: 'rendering samplers transform_feedback uniforms vertex_arrays textures/misc',
};

/** The pages that a folder's list names, and those of the lists that it names. */
function listedPages(root: string, folder: string): string[] {
  const entries = readFileSync(join(root, folder, LIST), 'utf8')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line && !/^(\/\/|#|;)/.test(line) && !line.includes('--max-version'))
    .map((line) => join(folder, line.split(/\s+/).at(-1)));
  return entries.flatMap((entry) => (entry.endsWith(LIST) ? listedPages(root, dirname(entry)) : [entry]));
}

function pagesAt(root: string, path: string): string[] {
  if (path.endsWith('.html') && existsSync(join(root, path))) return [path];
  if (existsSync(join(root, path, LIST))) return listedPages(root, path).filter((page) => !LEFT_OUT.test(page));
  return command.error(`${join(root, path)} is neither a page nor a folder with ${LIST}`);
}

async function openRunner(root: string, names: string[], remote: boolean): Promise<Runner> {
  const script = (name: string): [string, Buffer] => [
    `/${name}`,
    readFileSync(new URL(`pages/${name}`, import.meta.url)),
  ];
  const blanks = names.map((name) => [`/${name}`, '<!doctype html>']);
  const routes = Object.fromEntries([...blanks, script('khronos.js'), script('tally.js')]);
  const site = await servePages({ folder: root, routes });
  const server = remote ? await startServer({ port: 0, allowOrigin: [site.origin] }) : undefined;
  const browser = await launchChromium({ webgl: !remote, args: ['--autoplay-policy=no-user-gesture-required'] });
  const page = await browser.newPage();
  return {
    async run(name) {
      await page.goto(`${site.origin}/${name}?quiet=1&webglVersion=${name.startsWith('conformance/') ? 1 : 2}`);
      const test = { html: readFileSync(join(root, name), 'utf8'), server: server?.url };
      return page.evaluate(`import('/khronos.js').then(({ run }) => run(${JSON.stringify(test)}))`);
    },
    async close() {
      // The server goes first, which releases a page that is blocked on it.
      await server?.close();
      await browser.close();
      await site.close();
    },
  };
}

const command = withOptions(new Command('conformance:khronos'))
  .argument('<folder>', 'sdk/tests in a checkout of KhronosGroup/WebGL')
  .argument('[paths...]', 'pages or folders in it; by default those that docs/conformance.md scores')
  .parse();

const [folder, ...paths] = command.args;
const root = resolve(process.env.INIT_CWD ?? '.', folder);
const scored = Object.entries(SCORED).map(([group, list]) => [
  group,
  list.split(' ').map((name) => `conformance2/${name}`),
]);
const chosen = paths.length > 0 ? [['pages', paths]] : scored;
const groups = Object.fromEntries(chosen.map(([group, list]) => [group, list.flatMap((path) => pagesAt(root, path))]));
const names = Object.values<string[]>(groups).flat();
const runners = { remote: () => openRunner(root, names, true), chromium: () => openRunner(root, names, false) };
await score({ groups, runners }, command.opts<Options>());
