import type { FrameRange } from '../api/frame-range';

/** Interleaved samples with full scale at ±1. Float64 carries 32-bit integer and 64-bit float audio without loss. */
export type Samples = Float32Array | Float64Array;

export interface AudioShape {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly frameCount: number;
}

/** Audio with random access. Reads are synchronous, so long runs of them belong in a worker thread. */
export interface AudioReader extends AudioShape {
  /** Fills the start of `target`. The frames must lie inside the audio. NaN and infinite samples read as 0. */
  read(startFrame: number, frameCount: number, target: Samples): void;
}

/** Audio that is produced once, in order. */
export interface AudioStream extends AudioShape {
  /** Fills `target` with as many whole frames as fit and remain, and returns their count: 0 at the end. */
  next(target: Samples): number;
}

/** The shape alone, as plain data. */
export function shapeOf({ sampleRate, channelCount, frameCount }: AudioShape): AudioShape {
  return { sampleRate, channelCount, frameCount };
}

export function sliceReader(reader: AudioReader, range: FrameRange): AudioReader {
  return {
    sampleRate: reader.sampleRate,
    channelCount: reader.channelCount,
    frameCount: range.end - range.start,
    read: (startFrame, frameCount, target) => reader.read(range.start + startFrame, frameCount, target),
  };
}

/** One or more readers of the same rate and channel count, end to end. */
export function concatenate(readers: readonly AudioReader[]): AudioReader {
  const { sampleRate, channelCount } = readers[0];
  let total = 0;
  const ends = readers.map(({ frameCount }) => (total += frameCount));
  return {
    sampleRate,
    channelCount,
    frameCount: total,
    read(startFrame, frameCount, target) {
      let [index, high] = [0, ends.length];
      while (index < high) {
        const middle = (index + high) >>> 1;
        if (ends[middle] <= startFrame) index = middle + 1;
        else high = middle;
      }
      for (let done = 0; done < frameCount; index++) {
        const position = startFrame + done;
        const count = Math.min(ends[index] - position, frameCount - done);
        const part = target.subarray(done * channelCount, (done + count) * channelCount);
        if (count > 0) readers[index].read(position - (ends[index - 1] ?? 0), count, part);
        done += count;
      }
    },
  };
}

/** The same audio, computed in doubles and rounded only once, even for a reader that wants floats. */
export function inDoubles(reader: AudioReader): AudioReader {
  let doubles = new Float64Array(0);
  return {
    ...shapeOf(reader),
    read(startFrame, frameCount, target) {
      if (target instanceof Float64Array) return reader.read(startFrame, frameCount, target);
      const sampleCount = frameCount * reader.channelCount;
      if (doubles.length < sampleCount) doubles = new Float64Array(sampleCount);
      reader.read(startFrame, frameCount, doubles.subarray(0, sampleCount));
      target.set(doubles.subarray(0, sampleCount));
    },
  };
}

export function streamOf(reader: AudioReader): AudioStream {
  const { sampleRate, channelCount, frameCount } = reader;
  let position = 0;
  return {
    sampleRate,
    channelCount,
    frameCount,
    next(target) {
      const count = Math.min(Math.floor(target.length / channelCount), frameCount - position);
      if (count > 0) reader.read(position, count, target);
      position += count;
      return count;
    },
  };
}

/** Converts a position or a length from one sample rate to another. */
export function scaleFrame(frame: number, fromRate: number, toRate: number): number {
  // Whole seconds are split off so that the product stays exact.
  return Math.floor(frame / fromRate) * toRate + Math.round(((frame % fromRate) * toRate) / fromRate);
}

/** One channel of some interleaved samples. */
export function takeChannel(samples: Float64Array, channel: number, channelCount: number): Float64Array {
  const plane = new Float64Array(samples.length / channelCount);
  for (let frame = 0; frame < plane.length; frame++) plane[frame] = samples[frame * channelCount + channel];
  return plane;
}
