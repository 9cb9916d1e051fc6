/** A take stops with this much still free, so that its markers fit and the system keeps working. */
export const RESERVED_BYTES = 32 * 2 ** 20;

const LOW_DISK_SECONDS = 300;
const SILENCE_SECONDS = 3;
const SLOW_DISK_SECONDS = 5;

export interface TakeHealth {
  readonly stalled: boolean;
  readonly silentSeconds: number;
  readonly diskSecondsLeft: number | null;
  readonly unsyncedSeconds: number;
  readonly gapCount: number;
}

export function takeWarnings(health: TakeHealth): string[] {
  const { stalled, silentSeconds, diskSecondsLeft, unsyncedSeconds, gapCount } = health;
  const gaps = gapCount === 1 ? 'once. A marker shows' : `${gapCount} times. Markers show`;
  const warnings = [
    stalled && 'The microphone has stopped sending audio. Check its connection. What was recorded so far is safe.',
    !stalled &&
      silentSeconds >= SILENCE_SECONDS &&
      'The input is completely silent. Check that the microphone is not muted, and that the system lets Riffle use it.',
    diskSecondsLeft !== null &&
      diskSecondsLeft < LOW_DISK_SECONDS &&
      'The disk is almost full. Free some space, or the recording will stop within five minutes.',
    unsyncedSeconds >= SLOW_DISK_SECONDS && 'The disk is not keeping up. Riffle is holding the audio until it does.',
    gapCount > 0 && `Audio was lost ${gaps} where.`,
  ];
  return warnings.filter((warning) => warning !== false);
}
