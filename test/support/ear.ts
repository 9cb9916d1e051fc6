import { expect } from '@playwright/test';
import { toneDb } from './levels';
import { PULSE_RATE, type Pulse } from './pulse';

/** Listens at the virtual speaker. */
export async function listenAt(pulse: Pulse) {
  const speaker = await pulse.recordSpeaker();

  /** All that one side has had so far, with full scale at ±1. */
  function heard(side = 0) {
    const pcm = speaker.heard();
    return Float32Array.from({ length: pcm.length >> 2 }, (_, frame) => pcm.readInt16LE(4 * frame + 2 * side) / 32768);
  }

  /** The level of a tone in the last quarter of a second, no lower than -70 dB. */
  const latestDb = (hz: number, side: number) => Math.max(-70, toneDb(heard(side).subarray(-PULSE_RATE / 4), hz));

  /** Waits until each tone is at its level on the left, and on the right. Null is a tone that must be absent. */
  function hears(left: Record<number, number | null>, right = left) {
    const levels = () => [left, right].map((tones, side) => Object.keys(tones).map((hz) => latestDb(Number(hz), side)));
    const expected = [left, right].map((tones) => Object.values(tones).map((db) => expect.closeTo(db ?? -70, 0)));
    return expect.poll(levels, { intervals: [100] }).toEqual(expected);
  }

  return { heard, hears };
}
