import { basename, dirname } from 'node:path';
import type { Notice } from '../api/document-views';
import { explain } from '../core/error';
import type { TakeOutcome } from './disk/take-writer';

/** Every reason for which a take stops, with the words that follow "Recording stopped because", if there are any. */
const CAUSES = {
  user: null,
  length: null,
  quit: null,
  shutdown: 'the computer was shutting down',
  suspend: 'the computer went to sleep',
  crash: 'the window stopped working',
  inputCrash: 'the input stopped working',
  unplugged: 'the microphone was disconnected',
  stalled: 'the microphone sent no audio for 15 seconds',
  diskFull: 'the disk is full',
  /** The message comes from `TakeOutcome.fault`. */
  writeFailed: null,
};

export type StopReason = keyof typeof CAUSES;

/** Tells where the files of a take are, if there are several. Only the last one opens. */
function filesNotice(paths: readonly string[]): Notice | null {
  if (paths.length < 2) return null;
  const [first] = paths;
  const text = `The take is in ${paths.length} files in "${dirname(first)}", from "${basename(first)}" on. The last one is open.`;
  return { kind: 'info', text };
}

/** Null if the file ended as the user asked, with nothing to report. */
function stopNotice(
  reason: StopReason,
  outcome: TakeOutcome | null,
  gapCount: number,
  hasEarlierFiles = false,
): Notice | null {
  const cause = CAUSES[reason];
  const stopped = cause ? `Recording stopped because ${cause}.` : '';
  if (!outcome) return { kind: cause ? 'warning' : 'info', text: `${stopped} Nothing was recorded.`.trim() };

  const name = hasEarlierFiles ? 'the take’s files' : outcome.path && `"${basename(outcome.path)}"`;
  const kept = outcome.warning ?? (name ? `Everything up to then is in ${name}.` : 'Nothing was recorded.');
  if (outcome.fault) {
    const sentences = [
      sentence(explain(outcome.fault, 'write the recording').message),
      `Recording has stopped. ${kept}`,
      outcome.complete || !name ? '' : 'Riffle will finish the file the next time it starts.',
    ];
    return { kind: 'error', text: sentences.join(' ').trim() };
  }
  const gaps = gapCount > 0 ? `Some audio was lost from ${stopped ? 'it' : name}. Its gap markers show where.` : '';
  const remedy = reason === 'diskFull' ? 'Free some space, or choose another recordings folder in Preferences.' : '';
  const text = [stopped, (stopped || outcome.warning) && kept, gaps, remedy].filter(Boolean).join(' ');
  return text ? { kind: 'warning', text } : null;
}

/** What to tell the user when a take has stopped. `outcomes` has its files in order. */
export function stopNotices(
  reason: StopReason,
  outcomes: readonly TakeOutcome[],
  { gapCount, driveWarning }: { gapCount: number; driveWarning: string | undefined },
): Notice[] {
  const notices: (Notice | null)[] = [
    driveWarning ? { kind: 'warning', text: driveWarning } : null,
    ...outcomes.slice(0, -1).map((outcome) => stopNotice('length', outcome, 0)),
    stopNotice(reason, outcomes.at(-1) ?? null, gapCount, outcomes.length > 1),
    filesNotice(outcomes.flatMap(({ path }) => path ?? [])),
  ];
  return notices.filter((notice) => notice !== null);
}

function sentence(text: string): string {
  return text.endsWith('.') ? text : `${text}.`;
}
