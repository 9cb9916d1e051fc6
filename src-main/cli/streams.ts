import { errorCode, explain } from '../core/error';
import { terminalText } from '../core/terminal-text';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function note(text: string): void {
  process.stderr.write(`riffle: ${terminalText(text)}\n`);
}

/** Reports a failed write to standard output. A pipe that its reader closed, as `head` does, is not an error. */
export function watchStreams(): void {
  let failed = false;
  process.stdout.on('error', (error) => {
    if (failed || errorCode(error) === 'EPIPE') return;
    failed = true;
    note(explain(error, 'write to standard output').message);
    process.exitCode = 1;
  });
  // There is nowhere left to report this one.
  process.stderr.on('error', () => undefined);
}
