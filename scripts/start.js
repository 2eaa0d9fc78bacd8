// `npm start`: sets up, then runs `glwire serve` with the flags that follow `--`.
import { CLI } from './compile.js';
import { setUp } from './setup.js';
import { run } from './shell.js';
import { FOR_SERVING } from './system-packages.js';

await setUp(FOR_SERVING);
process.exitCode = await run([process.execPath, CLI, 'serve', ...process.argv.slice(2)], { stdio: 'inherit' });
