import type { TimecodeRate } from '../../api/time/timecode';
import { UNSTATED, type MarkerList } from './list';
import { OPENING_LINES } from './rows';
import { frameRateIn } from './time-format';

/** What a user can add at the top of a marker file that does not say it itself. */
export interface StatedSettings {
  /** From a line such as `# 25 fps`. */
  readonly rate?: TimecodeRate;
  /** From a line such as `# start 01:00:00:00`: the time in the list at which the audio starts. */
  readonly audioStart?: MarkerList['sessionStart'];
}

/** Finds the settings, and leaves their lines empty so that the others keep their numbers. */
export function takeSettings(text: string): { text: string; settings: StatedSettings } {
  const lines = text.split('\n');
  let settings: StatedSettings = {};
  for (const [index, line] of lines.slice(0, OPENING_LINES).entries()) {
    // A spreadsheet adds quotes and empty cells.
    const [, words = ''] = /^"?# ?(.{1,40}?)["\t,; ]*$/.exec(line.slice(0, 200)) ?? [];
    const rate = /^[\d.,]+ ?fps(?: (?:non.?)?drop(?:.frame)?| n?df)?$/i.test(words) ? frameRateIn(words) : undefined;
    const start = /^start:? (\d+[:;][\d:;.,]+)$/i.exec(words)?.[1];
    if (rate) settings = { ...settings, rate };
    if (start) settings = { ...settings, audioStart: { text: start, unit: UNSTATED, line: index + 1 } };
    if (rate || start) lines[index] = '';
  }
  return { text: lines.join('\n'), settings };
}
