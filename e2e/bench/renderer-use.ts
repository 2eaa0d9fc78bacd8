// What Linux says of the renderer that this process's server has started last.
import { readdirSync, readFileSync } from 'node:fs';

export interface RendererUse {
  readonly residentMB: number;
  /** The part that no other process shares: not the code of Node and the driver. */
  readonly ownMB: number;
  readonly peakMB: number;
  readonly cpuMs: number;
}

const read = (path: string): string => readFileSync(`/proc/${path}`, 'utf8');

export function watchRenderer(): () => RendererUse {
  const children = readdirSync('/proc/self/task').flatMap(
    (task) => read(`self/task/${task}/children`).match(/\d+/g) ?? [],
  );
  const pid = children.findLast((child) => read(`${child}/comm`).startsWith('glwire-renderer'));
  if (!pid) throw new Error('no renderer is running');
  return () => {
    const status = read(`${pid}/status`);
    const megabytes = (name: string): number => (1024 * parseInt(status.split(`${name}:`)[1]!)) / 1e6;
    const nanoseconds = readdirSync(`/proc/${pid}/task`).map((task) => parseInt(read(`${pid}/task/${task}/schedstat`)));
    const cpuMs = nanoseconds.reduce((a, b) => a + b) / 1e6;
    return { residentMB: megabytes('VmRSS'), ownMB: megabytes('RssAnon'), peakMB: megabytes('VmHWM'), cpuMs };
  };
}
