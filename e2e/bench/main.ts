// `npm run bench`: glwire beside C on the bare driver and C over X.org's indirect GLX. docs/performance.md explains it.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { startServer } from 'glwire/server';
import { startPeer, type Peer } from './peer.js';
import { LINKS, race, waysToRun, type LinkName, type Result, type Timing, type WayName } from './race.js';
import { LINK_TITLES, linkTable } from './table.js';
import { WORKLOADS, type WorkloadName } from './workloads.js';

interface Flags extends Timing {
  readonly only: string[];
  readonly links: LinkName[];
  readonly compression: string;
  readonly peer: boolean;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number above 0.');
}

const flags = new Command('npm run bench --')
  .addOption(new Option('--only <names...>', 'what to measure').choices(WORKLOADS).default(WORKLOADS, 'all'))
  .addOption(new Option('--links <names...>', 'where to measure it').choices(LINKS).default(LINKS, 'both'))
  .option('--seconds <number>', 'length of one run', positive, 1)
  .option('--rounds <number>', 'runs to take the median of', positive, 3)
  .addOption(new Option('--compression <mode>', "connect's option").choices(['auto', 'true', 'false']).default('auto'))
  .option('--no-peer', 'measure glwire alone')
  .parse()
  .opts<Flags>();

function doWithout(error: Error): undefined {
  console.error(`The peer cannot run, so glwire is measured alone: ${error.message.trim()}`);
  console.error('It needs x86-64 Linux with gcc, Xvfb and GL: `apt-get install gcc xvfb libgl-dev libx11-dev`.\n');
}

/** Complains of each way whose picture is not the first way's, which is the bare driver's if the peer runs. */
function checkPictures(workload: WorkloadName, ways: ReadonlyMap<WayName, Result>): void {
  const [[reference, { checksum }]] = [...ways] as [[WayName, Result]];
  for (const [way, result] of ways) {
    if (result.checksum === checksum) continue;
    console.error(`${workload}: the picture of ${way} differs from that of ${reference}`);
    process.exitCode = 1;
  }
}

async function raceWorkloads(peer: Peer | undefined): Promise<void> {
  const server = await startServer({ port: 0, socket: join(folder, 'glwire.sock'), warmRenderers: 0 });
  const results = new Map<WorkloadName, Map<WayName, Result>>();
  for (const workload of WORKLOADS.filter((name) => flags.only.includes(name))) {
    console.error(`Running ${workload}…`);
    const ways = await race(waysToRun(workload, { ...flags, peer, url: server.url, unixUrl: server.socketUrl }), flags);
    checkPictures(workload, ways);
    results.set(workload, ways);
  }
  await server.close();
  for (const link of flags.links) console.log(`\n${LINK_TITLES[link]}\n\n${linkTable(results, link)}`);
  if (peer && !process.exitCode) console.log("\nEvery picture equals the bare driver's.");
}

const folder = mkdtempSync(join(tmpdir(), 'glwire-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const peer = flags.peer ? await startPeer(folder).catch(doWithout) : undefined;
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`);
console.log(`Medians of ${flags.rounds} interleaved runs of ${flags.seconds} s`);
await raceWorkloads(peer);
await peer?.close();
