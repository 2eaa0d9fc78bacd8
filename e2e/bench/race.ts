// Runs one workload in every way, turn by turn, so that a change in the machine's load reaches all ways alike.
import { startRelay } from '../support/relay.js';
import type { Peer } from './peer.js';
import { Runner } from './runner.js';
import type { WorkloadName } from './workloads.js';

export const LINKS = ['loopback', 'far'] as const;
export type LinkName = (typeof LINKS)[number];
export const FAR = { rttMs: 40, mbit: 100 };

export type WayName = 'direct' | `${'GLX' | 'glwire'} ${LinkName}` | 'glwire unix';

export interface Timing {
  /** The length of one run. */
  readonly seconds: number;
  readonly rounds: number;
}

export interface Result {
  /** The median of `rates`, which has one for each round. */
  readonly fps: number;
  readonly rates: readonly number[];
  /** Both directions together, as a relay counted them. */
  readonly bytesPerFrame: number | undefined;
  readonly checksum: string;
}

export interface Way<Name> {
  readonly name: Name;
  /** The server that it reaches through a relay, if it does. */
  readonly behindRelay?: string | undefined;
  start(relay?: string): Promise<Runner>;
}

export interface Field {
  readonly peer: Peer | undefined;
  readonly url: string;
  readonly unixUrl?: string | undefined;
  readonly links: readonly LinkName[];
  readonly compression: string;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** Each round is compared with itself, since a shared machine's speed drifts between rounds. */
export function ratioOf(ours: Result, theirs: Result): number {
  return median(ours.rates.map((rate, round) => rate / theirs.rates[round]!));
}

export function waysToRun(workload: WorkloadName, { peer, url, unixUrl, links, compression }: Field): Way<WayName>[] {
  const glwire = (to: string): Promise<Runner> => Runner.script('program.ts', to, workload, compression);
  const ways: Way<WayName>[] = peer ? [{ name: 'direct', start: () => peer.start('direct', workload) }] : [];
  for (const link of links) {
    const isFar = link === 'far';
    if (peer) {
      const behindRelay = isFar ? peer.socket : undefined;
      ways.push({ name: `GLX ${link}`, behindRelay, start: (relay) => peer.start('indirect', workload, relay) });
    }
    ways.push({ name: `glwire ${link}`, behindRelay: isFar ? url : undefined, start: (relay) => glwire(relay ?? url) });
    if (unixUrl && !isFar) ways.push({ name: 'glwire unix', start: () => glwire(unixUrl) });
  }
  return ways;
}

async function enter<Name>({ name, behindRelay, start }: Way<Name>) {
  const relay = behindRelay === undefined ? undefined : await startRelay(behindRelay, FAR);
  const carried = (): number => (relay ? relay.bytes.up + relay.bytes.down : 0);
  return { name, relay, carried, runner: await start(relay?.url), rates: [] as number[], frames: 0, bytes: 0 };
}

export async function race<Name>(ways: readonly Way<Name>[], { seconds, rounds }: Timing): Promise<Map<Name, Result>> {
  const entrants = [];
  for (const way of ways) entrants.push(await enter(way));
  // Shaders and JavaScript are compiled in this first run, which does not count.
  await Promise.all(entrants.filter(({ relay }) => relay).map(({ runner }) => runner.run(seconds / 2)));
  for (const { runner, relay } of entrants) if (!relay) await runner.run(seconds / 2);
  for (let round = 0; round < rounds; round++) {
    for (const entrant of entrants) {
      const before = entrant.carried();
      const { frames, fps } = await entrant.runner.run(seconds);
      entrant.rates.push(fps);
      entrant.frames += frames;
      entrant.bytes += entrant.carried() - before;
    }
  }
  const results = entrants.map(async ({ name, relay, runner, rates, frames, bytes }): Promise<[Name, Result]> => {
    const checksum = await runner.ask('check');
    await runner.close();
    relay?.close();
    return [name, { fps: median(rates), rates, bytesPerFrame: relay && bytes / frames, checksum }];
  });
  return new Map(await Promise.all(results));
}
