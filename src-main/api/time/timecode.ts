export interface TimecodeRate {
  /** The true rate, such as 30000 / 1001. The frame numbers count up to the nearest whole rate. */
  readonly framesPerSecond: number;
  readonly isDropFrame: boolean;
}

/** `problem` is a sentence to show beside the field. */
export type ParsedTimecode = { readonly seconds: number } | { readonly problem: string };

const whole = (framesPerSecond: number): TimecodeRate => ({ framesPerSecond, isDropFrame: false });
const pulledDown = (nominal: number): TimecodeRate => whole((nominal * 1000) / 1001);
const dropping = (rate: TimecodeRate): TimecodeRate => ({ ...rate, isDropFrame: true });

/** Such as "25 fps" or "29.97 fps drop frame". */
export function timecodeRateLabel({ framesPerSecond, isDropFrame }: TimecodeRate): string {
  return `${Number(framesPerSecond.toFixed(framesPerSecond < 100 ? 3 : 2))} fps${isDropFrame ? ' drop frame' : ''}`;
}

/** The rates in common use, slowest first. */
export const TIMECODE_RATES: readonly (TimecodeRate & { readonly label: string })[] = [
  pulledDown(24),
  whole(24),
  whole(25),
  pulledDown(30),
  dropping(pulledDown(30)),
  whole(30),
  dropping(whole(30)),
  pulledDown(48),
  whole(48),
  whole(50),
  pulledDown(60),
  dropping(pulledDown(60)),
  whole(60),
].map((rate) => ({ ...rate, label: timecodeRateLabel(rate) }));

/** The rate that a rounded figure such as 29.97 or 23.98 stands for. Only multiples of 30 can drop frames. */
export function timecodeRateOf(roughRate: number, isDropFrame: boolean): TimecodeRate {
  const nominal = Math.round(roughRate);
  const slower = pulledDown(nominal);
  const rate = Math.abs(roughRate - slower.framesPerSecond) < 0.01 && roughRate !== nominal ? slower : whole(roughRate);
  return isDropFrame && nominal % 30 === 0 ? dropping(rate) : rate;
}

/** Drop frame skips the first numbers of every minute except each tenth: two at 30 fps, and four at 60. */
function countingOf({ framesPerSecond, isDropFrame }: TimecodeRate): { nominal: number; dropped: number } {
  const nominal = Math.max(1, Math.round(framesPerSecond));
  return { nominal, dropped: isDropFrame ? Math.round(nominal / 15) : 0 };
}

/**
 * The timecode of the video frame that is showing `seconds` after 00:00:00:00, such as `01:00:10:12`, or `01:00:10;12`
 * in drop frame. It wraps at 24 hours. A video frame seldom starts on a sample, so a time that is less than one sample
 * early counts as that frame's.
 */
export function formatTimecode(seconds: number, rate: TimecodeRate, sampleRate = 48_000): string {
  const { nominal, dropped } = countingOf(rate);
  const perMinute = 60 * nominal - dropped;
  const perTenMinutes = 10 * perMinute + dropped;
  const perDay = 144 * perTenMinutes;
  const elapsed = Math.floor((seconds + 0.999 / sampleRate) * rate.framesPerSecond);
  const count = ((elapsed % perDay) + perDay) % perDay;
  const minutesIntoTen = Math.floor(Math.max(0, (count % perTenMinutes) - dropped) / perMinute);
  const number = count + dropped * (9 * Math.floor(count / perTenMinutes) + minutesIntoTen);
  const total = Math.floor(number / nominal);
  const [hh, mm, ss, ff] = [Math.floor(total / 3600), Math.floor(total / 60) % 60, total % 60, number % nominal].map(
    (value) => String(value).padStart(2, '0'),
  );
  return `${hh}:${mm}:${ss}${rate.isDropFrame ? ';' : ':'}${ff}`;
}

/** The true seconds from 00:00:00:00. `frames` may have a fraction, for subframes. */
export function timecodeSeconds(
  [hours, minutes, seconds, frames]: readonly number[],
  rate: TimecodeRate,
): ParsedTimecode {
  const { nominal, dropped } = countingOf(rate);
  if (minutes >= 60 || seconds >= 60) return { problem: 'The minutes and seconds of a timecode must be below 60.' };
  if (frames >= nominal) return { problem: `At ${timecodeRateLabel(rate)}, the frames must be below ${nominal}.` };
  if (seconds === 0 && minutes % 10 !== 0 && frames < dropped) {
    return { problem: `Drop frame skips that number. This minute starts at frame ${dropped}.` };
  }
  const allMinutes = hours * 60 + minutes;
  const count = (allMinutes * 60 + seconds) * nominal + frames - dropped * (allMinutes - Math.floor(allMinutes / 10));
  return { seconds: count / rate.framesPerSecond };
}

/**
 * Reads `01:00:10:12`, with `:`, `;` or `.` between the fields, or the same as eight digits. The rate, not the
 * separator, says whether frames are dropped. Three fields are refused, since they could also be a clock time.
 */
export function parseTimecode(text: string, rate: TimecodeRate): ParsedTimecode {
  const typed = text.normalize('NFKC').trim();
  const fields =
    /^(\d{1,2})[:;.](\d{1,2})[:;.](\d{1,2})[:;.](\d{1,3})$/.exec(typed) ?? /^(\d\d)(\d\d)(\d\d)(\d\d)$/.exec(typed);
  if (!fields) return { problem: 'That is not a timecode. Use hours, minutes, seconds and frames, as in 01:00:10:12.' };
  return timecodeSeconds(fields.slice(1).map(Number), rate);
}
