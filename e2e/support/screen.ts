// Runs a program on an X server of its own, and takes the screen's picture once it has come to rest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { PNG } from 'pngjs';
import { MAIN, temporaryFolder } from './cli.js';
import { eventually } from './processes.js';
import { startX } from './x-server.js';

/** The variables with which a program makes no sound, and needs no desktop. */
export const QUIET_PROGRAM = {
  SDL_NO_SIGNAL_HANDLERS: '1',
  SDL_AUDIODRIVER: 'dummy',
  ALSOFT_DRIVERS: 'null',
  NO_AT_BRIDGE: '1',
};

/** Xvfb keeps its screen as an XWD file: a header of big-endian words, a colour map, and BGRX pixels. */
function readScreen(folder) {
  const file = readFileSync(join(folder, 'Xvfb_screen0'));
  const [headerBytes, width, height, colors] = [0, 16, 20, 76].map((at) => file.readUInt32BE(at));
  const pixels = file.subarray(headerBytes + 12 * colors);
  const picture = new PNG({ width, height });
  for (let at = 0; at < picture.data.length; at += 4) {
    picture.data.writeUInt32BE(((pixels.readUInt32LE(at) << 8) | 0xff) >>> 0, at);
  }
  return picture;
}

export const colorsOf = ({ data }) => new Set(new Uint32Array(data.buffer, data.byteOffset, data.length / 4)).size;

/**
 * Starts `command`, through `glwire run` if it has `flags`. `until(isWanted)` resolves to the screen's first picture for
 * which that holds, and `stop()` to the run's statistics and its standard error.
 */
export async function onScreen(t, command, flags = undefined, glwire = [process.execPath, MAIN]) {
  const folder = temporaryFolder(t);
  const cleanUps = [];
  const DISPLAY = await startX({ after: (cleanUp) => cleanUps.push(cleanUp) }, '-fbdir', folder, '-nocursor');
  const stats = join(folder, 'stats.json');
  const [file, ...args] = flags ? [...glwire, 'run', '--stats', stats, ...flags, '--', ...command] : command;
  // Each run starts without settings.
  const env = { ...process.env, ...QUIET_PROGRAM, DISPLAY, HOME: folder };
  const child = spawn(file, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  async function stop() {
    child.kill(flags ? 'SIGTERM' : 'SIGKILL');
    await closed;
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  }
  t.after(stop);
  return {
    until: (isWanted) =>
      eventually(async () => {
        if (child.exitCode !== null || child.signalCode) throw new Error(`${command.join(' ')} has ended: ${stderr}`);
        await delay(100);
        const picture = readScreen(folder);
        return isWanted(picture) && picture;
      }),
    stop: async () => (await stop(), { stderr, stats: flags && JSON.parse(readFileSync(stats, 'utf8')) }),
  };
}

/** For `until`: a picture with more than `colors` colours, which has not changed for `ms`. */
export function atRest(colors, ms) {
  let last;
  let since;
  return (picture) => {
    if (!last?.data.equals(picture.data)) [last, since] = [picture, performance.now()];
    return performance.now() - since >= ms && colorsOf(picture) > colors;
  };
}
