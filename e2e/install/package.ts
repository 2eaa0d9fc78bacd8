// Installs the last commit in other folders, from `npm pack` and from a git URL, and uses it there as a newcomer would.
// It needs the npm registry and a few minutes, so it is a script of its own: `npm run test:package`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { manifest, temporaryFolder } from '../support/cli.js';
import { colorsOf, onScreen } from '../support/screen.js';
import { program, ROOT, USERS_ENV } from './run-node.js';

const EXAMPLE = `
import { startServer } from 'glwire/server';
import { connect } from 'glwire/client';

const server = await startServer({ port: 0 });
const connection = await connect(server.url, { api: 'opengl', width: 256, height: 256 });
const { gl } = connection;

gl.clearColor(1, 0.2, 0, 1);
gl.clear(gl.COLOR_BUFFER_BIT);
const [pbo] = gl.genBuffers(1);
gl.bindBuffer(gl.PIXEL_PACK_BUFFER, pbo);
gl.bufferData(gl.PIXEL_PACK_BUFFER, 256 * 256 * 4, null, gl.STREAM_READ);
gl.readPixels(0, 0, 256, 256, gl.RGBA, gl.UNSIGNED_BYTE, 0);
const pixels = await gl.mapBuffer(gl.PIXEL_PACK_BUFFER, gl.READ_ONLY);
console.log(pixels?.length, pixels?.slice(-4).join(), connection.stats.roundTrips);

// @ts-expect-error The types are real ones: a wrong call does not compile.
void (() => gl.clear('everything'));
// Libraries ask for the DOM's types.
void (async () => {
  const { gl, canvas } = await connect(server.url, { api: 'webgl2' });
  const wanted: [HTMLCanvasElement, WebGL2RenderingContext, WebGL2RenderingContext | null] = [canvas, gl, canvas.getContext('webgl2')];
});
await connection.close();
await server.close();
`;

// `npm run` describes this project in variables, which would mislead an npm that works on another.
const env = Object.fromEntries(Object.entries(USERS_ENV).filter(([name]) => !/^npm_(?!config_registry)/.test(name)));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** A PATH with what npm and the checks need, and no compiler. */
function withoutCompiler(folder) {
  const bin = join(folder, 'bin');
  mkdirSync(bin);
  for (const name of ['node', 'npm', 'npx', 'sh', 'env', 'glxgears']) {
    symlinkSync(run(folder, 'sh', '-c', `command -v ${name}`).trim(), join(bin, name));
  }
  return bin;
}

async function checkInstalled(t, folder, source, PATH = env.PATH) {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${manifest.devDependencies[name]}`);
  const inPath = ['env', `PATH=${PATH}`];
  run(project, ...inPath, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source, ...tools);

  const inProject = ['sh', '-c', 'cd "$0" && exec "$@"', project, ...inPath];
  // `npx` would not pass on the signal that stops it.
  const screen = await onScreen(t, ['glxgears'], [], [...inProject, 'node_modules/.bin/glwire']);
  await screen.until((picture) => colorsOf(picture) > 50);
  assert.ok((await screen.stop()).stats.framesShown > 0);

  assert.match(run(project, 'npx', '--no', 'glwire', 'demo'), /round trips/);
  assert.equal(PNG.sync.read(readFileSync(join(project, 'glwire-demo.png'))).width, 640);

  writeFileSync(join(project, 'example.ts'), EXAMPLE);
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  run(project, 'npx', '--no', 'tsc');
  assert.equal(run(project, process.execPath, 'example.js'), '262144 255,51,0,255 1\n');
}

const packed = temporaryFolder({ after });
run(ROOT, 'npm', 'pack', '--pack-destination', packed);
const tarball = join(packed, readdirSync(packed)[0]);

test('the packed package runs glxgears with no compiler, and the demo and the example, with types', async (t) => {
  const folder = temporaryFolder(t);
  await checkInstalled(t, folder, tarball, withoutCompiler(folder));
});

test('so does the package from a git URL', async (t) => {
  const folder = temporaryFolder(t);
  const repository = join(folder, 'glwire.git');
  run(folder, 'git', 'clone', '--bare', ROOT, repository);
  await checkInstalled(t, folder, `git+${pathToFileURL(repository)}`);
});

test('a CommonJS project', async (t) => {
  const project = temporaryFolder(t);
  cpSync(program('commonjs-project'), project, { recursive: true });
  // The alias is made as the manual says.
  const manual = readFileSync(join(ROOT, 'docs/headless-gl.md'), 'utf8');
  run(project, 'sh', '-c', /```sh\n(mkdir gl-alias.*?)```/s.exec(manual)[1]);
  writeFileSync(join(project, 'package.json'), /```json\n(.*?)```/s.exec(manual)[1]);
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${manifest.devDependencies[name]}`);
  const packages = [tarball, 'gpu.js@2', 'jest@30', 'jest-environment-jsdom@30', ...tools];
  run(project, 'npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline', ...packages);

  await t.test('runs gpu.js through an alias', () => {
    assert.equal(run(project, process.execPath, 'gpu-kernels.cjs'), 'all on headless-gl\n');
  });

  await t.test("passes under Jest's defaults, and with its alias in jsdom", () => {
    run(project, 'npx', '--no', 'jest', 'client');
    const config = { testEnvironment: 'jsdom', moduleNameMapper: { '^gl$': 'glwire/gl' } };
    run(project, 'npx', '--no', '--', 'jest', '--runInBand', `--config=${JSON.stringify(config)}`, 'alias');
  });

  await t.test('has types', () => {
    cpSync(join(project, 'types.cts'), join(project, 'types.mts'));
    const flags = ['--strict', '--noEmit', '--module', 'node16', '--target', 'es2022', '--types', 'node'];
    run(project, 'npx', '--no', '--', 'tsc', ...flags, 'types.cts', 'types.mts');
  });
});
