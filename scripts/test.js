// `npm test`: sets up, then runs the tests, or the files and folders that follow `--`. Flags go to Node's runner.
// `npm run test:heavy` runs those that `npm test` leaves out.
import { statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { filesUnder } from './files.js';
import { setUp } from './setup.js';
import { fail, ROOT, run } from './shell.js';
import { FOR_TESTING } from './system-packages.js';

const FOLDERS = ['protocol/test', 'client/test', 'server/test', 'scripts/test', 'e2e'];
/** Whole pages, native programs, servers under load, stand-in GPUs and the fuzzer. With these, `npm test` would pass ten minutes. */
const HEAVY = [
  'e2e/show-frames/',
  'e2e/upload-textures/',
  'e2e/use-libraries/',
  'e2e/run-programs/',
  'e2e/run-a-server/',
  'e2e/use-a-gpu/',
  'e2e/fuzz/',
];
const FILE_SECONDS = 300;
/** Tests wait part of the time, with a browser about half, so three files at once fill two cores. */
const CONCURRENCY = 3;
/** tsx's hook for `require` would scan the client's bundle in every file. */
const LOADER = ['--import', 'tsx/esm'];
const RUNNER = [...LOADER, '--test', `--test-timeout=${FILE_SECONDS * 1000}`, `--test-concurrency=${CONCURRENCY}`];

/** @param {string} folder */
const testsUnder = (folder) => filesUnder(folder).filter((path) => path.endsWith('.test.ts'));

/** @param {string} name As typed, in the folder where npm was called. */
function testsNamed(name) {
  const path = resolve(process.env.INIT_CWD ?? '.', name);
  const found = statSync(path, { throwIfNoEntry: false });
  const tests = !found ? [] : found.isDirectory() ? testsUnder(relative(ROOT, path)) : [path];
  return tests.length > 0 ? tests : fail(`there is no test at ${name}.`);
}

const wantsHeavy = process.argv.includes('--heavy');
const isWanted = (/** @type {string} */ path) => HEAVY.some((start) => path.startsWith(start)) === wantsHeavy;
const flags = process.argv.slice(2).filter((word) => word.startsWith('-') && word !== '--heavy');
const names = process.argv.slice(2).filter((word) => !word.startsWith('-'));
const files = names.length > 0 ? names.flatMap(testsNamed) : FOLDERS.flatMap(testsUnder).filter(isWanted);
if (!flags.some((flag) => flag.startsWith('--test-reporter='))) flags.push('--test-reporter=spec');

await setUp(FOR_TESTING);
// Every Node that a test starts would spend 50 ms on these certificates, and tests reach only loopback.
delete process.env.NODE_EXTRA_CA_CERTS;
// No test may depend on the user's cache of program reports, or add to it. The cache's own tests name a folder.
process.env.GLWIRE_PROGRAM_CACHE = 'off';
process.exitCode = await run([process.execPath, ...RUNNER, ...flags, ...files], { stdio: 'inherit' });
