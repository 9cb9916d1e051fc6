import { version } from '../../package.json';
import { errorCode, explain } from '../core/error';
import { unwatched } from '../core/task';
import { parseArguments } from './arguments';
import { helpText } from './help';
import { perform } from './perform';
import { note, print, watchStreams } from './streams';
import type { Invocation } from './syntax';
import { USAGE } from './usage-error';

/** Some settings prove wrong only once the audio is known, such as a frequency above half its sample rate. */
const EXIT_STATUSES = new Map<string | undefined, number>([
  [USAGE, 2],
  ['bad-setting', 2],
]);

/** Whether the work is over in a moment and leaves nothing to clear up, so that it needs no thread to watch over it. */
async function isBrief(invocation: Invocation): Promise<boolean> {
  if (invocation.command === 'effects') return true;
  if (invocation.command !== 'info') return false;
  const { operands, options } = invocation as Invocation<'info'>;
  const { detectCompressed } = await import('../formats/detect');
  try {
    return !options.raw && detectCompressed(operands[0]) === null;
  } catch {
    // The subcommand finds the same fault, and explains it better.
    return false;
  }
}

async function run(args: readonly string[]): Promise<void> {
  watchStreams();
  try {
    const request = parseArguments(args);
    if (request.kind === 'version') return print(`riffle ${version}`);
    if (request.kind === 'help') return print(helpText(request.command));
    const { invocation } = request;
    if (await isBrief(invocation)) {
      const setExitStatus = (status: number): void => void (process.exitCode = status);
      return await perform(invocation, { task: unwatched, print, note, setExitStatus });
    }
    const signal = await (await import('./supervise')).supervise(invocation);
    // Dying of the signal, and not merely with its status, is what makes a shell stop its loop too.
    if (signal) process.kill(process.pid, signal === 'SIGHUP' && process.platform === 'win32' ? 'SIGTERM' : signal);
  } catch (error) {
    note(explain(error, 'finish').message);
    process.exitCode = EXIT_STATUSES.get(errorCode(error)) ?? 1;
  }
}

/** Resolves once the subcommand is over, and `process.exitCode` is set. */
export const finished = run(process.argv.slice(2));
