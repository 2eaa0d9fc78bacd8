// `npm run bench`: sets up, then runs the benchmarks with the flags that follow `--`.
import { setUp } from './setup.js';
import { run } from './shell.js';
import { FOR_BENCHMARKS } from './system-packages.js';

await setUp(FOR_BENCHMARKS);
const command = [process.execPath, '--import', 'tsx', 'e2e/bench/main.ts', ...process.argv.slice(2)];
process.exitCode = await run(command, { stdio: 'inherit' });
