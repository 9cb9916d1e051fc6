// The warnings that the window shows during a take.
import { basename, dirname } from 'node:path';
import { explain } from '../core/error';
import { LOW_DISK_SECONDS } from './disk/disk-space';

const SILENCE_SECONDS = 3;
const SLOW_DISK_SECONDS = 5;

export interface TakeHealth {
  readonly stalled: boolean;
  /** Whether the input has delivered any audio yet. */
  readonly hasStarted: boolean;
  readonly silentSeconds: number;
  readonly diskSecondsLeft: number | null;
  readonly unsyncedSeconds: number;
  readonly gapCount: number;
  /** The bits that Automatic depth chose, if the input has since delivered more. */
  readonly outgrownBits: number | null;
  readonly driveWarning: string | undefined;
  readonly fileWarning: string | undefined;
}

/** What another program did to the file of a running take. `newPath` is the replacement file, if one could be made. */
export interface LostFile {
  readonly kind: 'gone' | 'overwritten';
  readonly path: string;
  readonly isDamaged: boolean;
  readonly newPath?: string;
}

export function lostFileWarning({ kind, path, isDamaged, newPath }: LostFile, isOver = false): string {
  const name = basename(path);
  const place = newPath && dirname(newPath) === dirname(path) ? basename(newPath) : newPath;
  const event = kind === 'gone' ? `"${name}" was deleted or replaced` : `Another program wrote into "${name}"`;
  const damage = isDamaged && 'Audio that another program overwrote is lost.';
  const remedy = isOver
    ? 'Its tab has the only copy, so save it.'
    : 'Free some space, so that Riffle can make a new file.';
  const fate = newPath ? `${isDamaged ? 'The' : 'The whole'} take is now in "${place}".` : kind === 'gone' && remedy;
  return [`${event} during the take.`, damage, fate].filter(Boolean).join(' ');
}

export function lostDriveWarning(folder: string, cause: unknown, otherFolder: string): string {
  // The remedy that follows the cause does not apply to a take that is going on elsewhere.
  const [reason] = explain(cause, 'write there').message.split(/\.(?: |$)/);
  return `The copy in "${folder}" is not complete. ${reason}. Use the one in "${otherFolder}".`;
}

export function takeWarnings(health: TakeHealth): string[] {
  const { stalled, hasStarted, silentSeconds, diskSecondsLeft, unsyncedSeconds, gapCount, outgrownBits } = health;
  const gaps = gapCount === 1 ? 'once. A marker shows' : `${gapCount} times. Markers show`;
  const warnings = [
    health.fileWarning,
    health.driveWarning,
    stalled && !hasStarted && 'The microphone is not sending any audio. Check its connection, or choose another input.',
    stalled &&
      hasStarted &&
      'The microphone has stopped sending audio. Check its connection. What was recorded so far is safe.',
    !stalled &&
      silentSeconds >= SILENCE_SECONDS &&
      'The input is completely silent. Check that the microphone is not muted, and that the system lets Riffle use it.',
    diskSecondsLeft !== null &&
      diskSecondsLeft < LOW_DISK_SECONDS &&
      'The disk is almost full. Free some space, or the recording will stop within five minutes.',
    unsyncedSeconds >= SLOW_DISK_SECONDS && 'The disk is not keeping up. Riffle is holding the audio until it does.',
    outgrownBits && `The input now has more than the ${outgrownBits} bits of this take. Start a new take to keep them.`,
    gapCount > 0 && `Audio was lost ${gaps} where.`,
  ];
  return warnings.filter((warning) => typeof warning === 'string');
}
