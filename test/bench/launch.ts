// Both programs are timed from outside, with no debugger attached: from the start of the process until the screen rests.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dataFolderOf, environmentOf, projectFolder, switchesOf } from '../support/app';
import { ProcessTree } from '../support/process-tree';
import { run } from '../support/tools';
import { medians, type Bench } from './bench';
import { warm } from './material';
import { processorShare, proportionalMegabytes } from './processes';

const REST_MS = 1000;
const SETTLE_MS = 22_000;
const GIVE_UP_MS = 300_000;

interface Program {
  readonly home: string;
  readonly command: string[];
  /** Where it keeps what it makes from the audio. */
  readonly scratch: string;
  /** Asked once the screen has rested. If not, the wait goes on. */
  isReady(file: string): boolean;
}

const hasTitle = (pattern: string) => spawnSync('xdotool', ['search', '--onlyvisible', '--name', pattern]).status === 0;
const megabytesIn = (folder: string) => parseInt(String(run('du', ['-sb', folder]).stdout)) / 1e6;

function riffle({ folder, electron, minute }: Bench): Program {
  const home = mkdtempSync(join(folder, 'riffle-'));
  const scratch = join(dataFolderOf(home), 'peak-cache');
  const peaks = join(scratch, 'peaks');
  // Peaks are stored once they are all exact. Those of a minute take a moment, and are never stored.
  const isScanned = () => existsSync(peaks) && readdirSync(peaks).some((name) => name.endsWith('.peaks'));
  return {
    home,
    scratch,
    command: [electron, ...switchesOf(home), projectFolder],
    isReady: (file) => hasTitle(`^${basename(file)} - Riffle$`) && (file === minute || isScanned()),
  };
}

function audacity({ folder }: Bench): Program {
  const home = mkdtempSync(join(folder, 'audacity-'));
  const [scratch, settings] = [join(home, 'scratch'), join(home, '.audacity-data')];
  const lines = ['PrefsVersion=1.1.1r1', '[GUI]', 'ShowSplashScreen=0', '[Directories]', `TempDir=${scratch}`];
  // With no version, Audacity takes this for an upgrade and shows its welcome after all.
  const version = ['[Version]', 'Major=3', 'Minor=2', 'Micro=4'];
  const noUpdates = ['[Update]', 'DefaultUpdatesChecking=0', 'UpdateNoticeShown=1'];
  mkdirSync(settings);
  writeFileSync(join(settings, 'audacity.cfg'), [...lines, ...version, ...noUpdates, ''].join('\n'));
  return { home, scratch, command: ['audacity'], isReady: (file) => hasTitle(`^${basename(file, '.wav')}$`) };
}

/** `measureMore` runs once the screen has rested. */
async function timeLaunch(
  { file, screen, pulse }: Bench,
  { home, command, scratch, isReady }: Program,
  measureMore = async (program: ProcessTree) => void program,
) {
  mkdirSync(scratch, { recursive: true, mode: 0o700 });
  warm(file);
  run('sync', []);
  const before = megabytesIn(home);
  const start = performance.now();
  const options = { env: environmentOf(home, pulse.env), detached: true };
  const program = new ProcessTree(spawn(command[0], [...command.slice(1), file], options));
  try {
    let [shown, changed, asked] = [screen.glimpse(), start, start];
    for (;;) {
      const [pixels, now] = [await sleep(10).then(screen.glimpse), performance.now()];
      assert(program.running && now - start < GIVE_UP_MS, `${command[0]} never showed the waveform`);
      if (!pixels.equals(shown)) [shown, changed] = [pixels, now];
      if (now - Math.max(changed, asked) < REST_MS) continue;
      if (isReady(file) && screen.glimpse().equals(shown)) break;
      asked = now;
    }
    return {
      seconds: (changed - start) / 1000,
      megabytes: megabytesIn(home) - before,
      ...(await measureMore(program)),
    };
  } finally {
    await program.kill();
    rmSync(scratch, { recursive: true });
  }
}

export async function launch(bench: Bench) {
  const programs = [riffle(bench), ...(bench.withPeers ? [audacity(bench)] : [])];
  // The first launch is not counted: it fills the font cache, and Audacity looks for plug-ins.
  for (const program of programs) await timeLaunch({ ...bench, file: bench.minute }, program);
  // The two take turns, so that a slow spell hits both alike.
  const ours = await medians(bench.repeats, async () => {
    const theirs = bench.withPeers ? await timeLaunch(bench, programs[1]) : undefined;
    return {
      ...(await timeLaunch(bench, programs[0])),
      theirSeconds: theirs?.seconds,
      theirMegabytes: theirs?.megabytes,
    };
  });
  const peer = (key: 'theirSeconds' | 'theirMegabytes') => ({ name: 'Audacity', value: ours[key] });
  const name = 'Launch to complete waveform';
  bench.add({
    name,
    value: ours.seconds,
    unit: 's',
    peer: peer('theirSeconds'),
    goal: 0.3,
    shortGoal: 0.8,
    grows: true,
  });
  bench.add({ name: 'Scratch', value: ours.megabytes, unit: 'MB', peer: peer('theirMegabytes') });
  const share = (100 * ours.megabytes * 1e6) / statSync(bench.file).size;
  bench.add({ name: 'Scratch, as a share of the file', value: share, unit: '%', goal: 2 });
}

/** What an open file costs while the user does nothing: just after the launch, and once idle threads have ended. */
export async function rest(bench: Bench) {
  const measure = async (program: ProcessTree) => {
    const earlyShare = await processorShare(program.ids, 10);
    await sleep(SETTLE_MS);
    return { earlyShare, share: await processorShare(program.ids, 10), memory: proportionalMegabytes(program.ids()) };
  };
  const { earlyShare, share, memory } = await medians(bench.repeats, () => timeLaunch(bench, riffle(bench), measure));
  bench.add({ name: 'A file open, the first ten seconds: share of one core', value: earlyShare, unit: '%' });
  bench.add({ name: 'Idle with a file open: share of one core', value: share, unit: '%', goal: 1, shortGoal: 1 });
  bench.add({ name: 'Idle with a file open: memory (PSS)', value: memory, unit: 'MB', goal: 300, shortGoal: 300 });
}
