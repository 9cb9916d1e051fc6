import { timecodeRateLabel, timecodeRateOf, type TimecodeRate } from '../../api/time/timecode';
import { lineFault, quoted, timeCellsOf, type Entry, type Reading, type TimeCell } from './list';
import { TIMECODE } from './time-shapes';

const NOMINAL_RATES = [24, 25, 30, 48, 50, 60];
/** Any whole rate gives the same time for a timecode with no frames. */
const ANY_RATE = timecodeRateOf(30, false);

function fieldsOf(cell?: TimeCell): { seconds: number; frames: number; subframes: number } | undefined {
  const fields = TIMECODE.exec(cell?.text ?? '')
    ?.slice(1)
    .map((field) => Number(field ?? 0));
  return fields && { seconds: (fields[0] * 60 + fields[1]) * 60 + fields[2], frames: fields[3], subframes: fields[4] };
}

/**
 * The rate for timecode whose file does not give one. `isAssumed` means that the times are all whole seconds, which
 * are right at any rate but the pulled-down ones.
 */
export function chooseRate(entries: readonly Entry[], reading: Reading): { rate: TimecodeRate; isAssumed?: boolean } {
  const cells = entries.flatMap((entry) =>
    timeCellsOf(entry).flatMap((cell) => {
      const fields = cell.unit.rate ? undefined : fieldsOf(cell);
      return fields ? [{ ...fields, text: cell.text, line: entry.line }] : [];
    }),
  );
  if (cells.length === 0) return { rate: ANY_RATE };
  const highest = cells.reduce((most, { frames }) => Math.max(most, frames), 0);
  const isDropFrame = cells.some(({ text }) => text.includes(';'));
  const named = (rate: TimecodeRate, reason: string): { rate: TimecodeRate } => {
    const read = `so its timecode was read at ${timecodeRateLabel(rate)}, ${reason}`;
    reading.warnings.push(
      `"${reading.name}" gives no frame rate, ${read}. For another, add a first line such as "# 25 fps".`,
    );
    return { rate };
  };

  const nominal = isDropFrame ? undefined : rateFromLengths(entries, highest);
  const own = reading.timecodeRate;
  const ownNominal = Math.round(own?.framesPerSecond ?? 0);
  if (own && highest < ownNominal && (nominal ?? ownNominal) === ownNominal && (own.isDropFrame || !isDropFrame)) {
    return named(own, "the audio's own");
  }
  if (isDropFrame) return named(timecodeRateOf(highest < 30 ? 29.97 : 59.94, true), 'going by its semicolons');
  if (nominal) return named(timecodeRateOf(nominal, false), 'at which its lengths add up');
  const needy = cells.find(({ frames, subframes }) => frames > 0 || subframes > 0);
  if (!needy) return { rate: ANY_RATE, isAssumed: true };
  const problem = `has the timecode ${quoted(needy.text)}, and the file gives no frame rate.`;
  throw lineFault(reading, needy.line, `${problem} Add a first line such as "# 25 fps".`, 'needs-frame-rate');
}

/** Where a start and a length carry over into the next second of the end, they show how many frames a second has. */
function rateFromLengths(entries: readonly Entry[], highestFrame: number): number | undefined {
  const sums = entries.flatMap((entry) => {
    const [start, end, length] = [entry.start, entry.end, entry.length].map(fieldsOf);
    if (!start || !end || !length) return [];
    return { seconds: end.seconds - start.seconds - length.seconds, frames: end.frames - start.frames - length.frames };
  });
  const fitting = NOMINAL_RATES.filter(
    (rate) => rate > highestFrame && sums.every(({ seconds, frames }) => seconds * rate + frames === 0),
  );
  return fitting.length === 1 && sums.some(({ seconds }) => seconds !== 0) ? fitting[0] : undefined;
}
