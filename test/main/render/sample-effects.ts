import { shapeOf } from '../../../src-main/core/audio';

const effect = (id, more) => ({ id, label: id, summary: '', group: '', perChannel: true, parameters: [], ...more });

/** The mean of each frame and the three on either side, as a filter: it lags by three frames and wants context. */
const smooth = effect('smooth', {
  context: () => ({ beforeFrames: 3, afterFrames: 3 }),
  plan: ({ channelCount }) => ({
    kind: 'stream',
    delayFrames: 3,
    start() {
      const recent = Array.from({ length: channelCount }, () => Array(7).fill(0));
      return (samples) => {
        for (let at = 0; at < samples.length; at++) {
          const window = recent[at % channelCount];
          window.shift();
          window.push(samples[at]);
          samples[at] = window.reduce((sum, value) => sum + value) / 7;
        }
      };
    },
  }),
});

/** Each frame becomes the one two frames later, which at the end comes from the context. */
const advance = effect('advance', {
  context: () => ({ beforeFrames: 1, afterFrames: 2 }),
  plan: () => ({
    kind: 'reader',
    open: ({ audio, withContext }) => ({
      ...shapeOf(audio),
      read: (start, count, target) => withContext.read(start + 3, count, target),
    }),
  }),
});

/** Drops every second frame, and can be read only in order. */
const doubleSpeed = effect('double-speed', {
  perChannel: false,
  plan({ frameCount, channelCount }) {
    const insertedFrames = Math.ceil(frameCount / 2);
    const open = ({ audio }) => {
      let position = 0;
      const read = (start, count, target) => {
        if (start !== position) throw new Error('Read out of order');
        for (let frame = 0; frame < count; frame++)
          audio.read(2 * position++, 1, target.subarray(frame * channelCount));
      };
      return { ...shapeOf(audio), frameCount: insertedFrames, read };
    };
    const splices = frameCount > 0 ? [{ start: 0, end: frameCount, insertedFrames, isStretch: true }] : [];
    return { kind: 'reader', open, splices, isSequential: true };
  },
});

/** Effects that use the parts of the contract that no built-in effect does: delay, context and a stretch. */
export const SAMPLE_EFFECTS = [smooth, advance, doubleSpeed];
