import { execFileSync, type ChildProcess } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';

/** Linux only: the fields of a process's `stat` file after its name. There are none once it has ended. */
export function statusFields(id: number | string) {
  try {
    return readFileSync(`/proc/${id}/stat`, 'utf8').split(') ').at(-1).split(' ');
  } catch {
    return [];
  }
}

/**
 * A program that was started as a process group with piped output, and all that it starts.
 * Its helpers outlive it for a moment and may still write files, so the end is the closing of the pipes that they inherit.
 */
export class ProcessTree {
  readonly ended: Promise<void>;
  private hasEnded = false;

  constructor(private readonly leader: ChildProcess) {
    leader.stdout.resume();
    leader.stderr.resume();
    this.ended = new Promise((resolve) => leader.once('close', resolve)).then(() => void (this.hasEnded = true));
  }

  /** Whether the program itself runs. */
  get running() {
    return this.leader.exitCode === null && this.leader.signalCode === null;
  }

  /** Linux only: the ids of the processes in its group. */
  readonly ids = () =>
    readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name) && Number(statusFields(name)[2]) === this.leader.pid)
      .map(Number);

  /** `kill -9` of every process that is left. */
  async kill() {
    if (process.platform === 'win32') {
      if (this.running) execFileSync('taskkill', ['/pid', String(this.leader.pid), '/t', '/f']);
    } else if (!this.hasEnded) {
      try {
        process.kill(-this.leader.pid, 'SIGKILL');
      } catch (error) {
        // macOS gives EPERM for a group whose processes are all dead and not yet reaped.
        if (this.running || !['ESRCH', 'EPERM'].includes(error.code)) throw error;
      }
    }
    await this.ended;
  }
}

/** Linux only: the command lines of the live processes that have `text` in theirs. */
export function processesNaming(text: string) {
  const commandLine = (id: string) => {
    try {
      return readFileSync(`/proc/${id}/cmdline`, 'utf8').replaceAll('\0', ' ');
    } catch {
      // It has just ended.
      return '';
    }
  };
  const ids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  return ids.map(commandLine).filter((line) => line.includes(text));
}
