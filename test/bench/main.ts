import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startPulse } from '../support/pulse';
import { batch } from './batch';
import type { Bench } from './bench';
import { codecs } from './codecs';
import { gain, loudness, resample, trim } from './command-line';
import { edits } from './editing';
import { effects } from './effects';
import { info } from './info';
import { launch, rest } from './launch';
import { LENGTHS, Material, type Length } from './material';
import { open, openCompressed } from './opening';
import { peaks } from './peaks';
import { preview } from './preview';
import { quality } from './quality';
import { Report } from './report';
import { startScreen } from './screen';
import { scroll } from './scrolling';
import { play, record } from './sound';
import { windowJobs } from './window-jobs';

const JOBS = {
  launch,
  rest,
  peaks,
  open,
  compressed: openCompressed,
  scroll,
  play,
  preview,
  edits,
  record,
  trim,
  gain,
  loudness,
  resample,
  window: windowJobs,
};

/** These run once, whatever the lengths, and need no display or sound server. */
const SINGLE_JOBS = { info, codecs, effects, batch, quality };

const ALL_JOBS = { ...JOBS, ...SINGLE_JOBS };

interface Options {
  jobs: string[];
  lengths: Length[];
  repeats: number;
}

export function readOptions(args: string[], refusal: (text: string) => Error): Options {
  const usage = `Usage: npm run bench -- [${Object.keys(ALL_JOBS).join('|')}]... [--lengths 1m,1h,10h] [--repeats 5]`;
  const options = { lengths: { type: 'string', default: '1m,1h,10h' }, repeats: { type: 'string', default: '5' } };
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const [names, repeats] = [String(values.lengths).split(','), Number(values.repeats)];
  const isKnown = (table) => (name) => Object.hasOwn(table, name);
  const understood = Object.keys(values).every(isKnown(options)) && Number.isInteger(repeats) && repeats > 0;
  if (!understood || !positionals.every(isKnown(ALL_JOBS)) || !names.every(isKnown(LENGTHS))) throw refusal(usage);
  const lengths = (Object.keys(LENGTHS) as Length[]).filter((length) => names.includes(length));
  return { jobs: positionals.length > 0 ? positionals : Object.keys(ALL_JOBS), lengths, repeats };
}

function describeMachine() {
  const hardware = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${hardware}, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)}`;
}

export async function benchmark(options: Options, electron: string) {
  console.log(describeMachine());
  // With this set, every start of Node reads the certificates first, which takes twice as long as the rest of it.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'riffle-bench-')));
  // The files are tens of gigabytes, so they go however the run ends.
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  process.on('SIGINT', () => process.exit(130));
  const report = new Report();
  const jobs = options.jobs.filter((name) => name in JOBS);
  if (jobs.length > 0) await runAtEachLength({ ...options, jobs }, electron, folder, report);
  for (const name of options.jobs.filter((name) => name in SINGLE_JOBS)) {
    await SINGLE_JOBS[name](folder, report, options.repeats).catch((error) => report.fail('', name, error));
  }
  report.finish();
}

async function runAtEachLength({ jobs, lengths, repeats }: Options, electron: string, folder: string, report: Report) {
  const [screen, pulse] = [await startScreen(folder), await startPulse()];
  const material = new Material(folder);
  try {
    for (const length of lengths) {
      // Most goals are set for an hour. A minute shows the cost of starting, and ten hours show the growth.
      const bench: Bench = {
        ...{ folder, electron, screen, pulse, length },
        file: material.file(length),
        cycle: material.file(length === '10h' ? '1h' : length),
        minute: material.file('1m'),
        material,
        repeats: length === '10h' ? 1 : repeats,
        withPeers: length !== '10h',
        add: (figure) => report.add(length, figure),
      };
      for (const name of jobs) await JOBS[name](bench).catch((error) => report.fail(length, name, error));
    }
  } finally {
    await pulse.stop();
    screen.stop();
  }
}
