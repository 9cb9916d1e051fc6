import { basename } from 'node:path';
import type { Thumbnail } from '../../api/document-views';
import { stampAt, withDescriptor } from '../../files/file-stamp';
import { fileSource } from '../../wav/bytes';
import { parseWav } from '../../wav/parse';
import { WavReader } from '../../wav/reader';

const PART_COUNT = 48;
/** A long part is judged by this many evenly spread probes, so the cost does not grow with the length of the file. */
const PROBES_PER_PART = 8;
const PROBE_SAMPLES = 4096;

function peakOfPart(audio: WavReader, start: number, end: number): number {
  const stepFrames = Math.ceil((end - start) / PROBES_PER_PART);
  const probeFrames = Math.min(stepFrames, Math.ceil(PROBE_SAMPLES / audio.channelCount));
  const samples = new Float32Array(probeFrames * audio.channelCount);
  let peak = 0;
  for (let frame = start; frame < end; frame += stepFrames) {
    audio.read(frame, Math.min(probeFrames, end - frame), samples);
    for (let at = 0; at < samples.length; at++) peak = Math.max(peak, Math.abs(samples[at]));
  }
  return peak;
}

/** Null when no ordinary file is there. Throws for one that is not a WAV. */
export async function readThumbnail(path: string): Promise<Thumbnail | null> {
  if (!(await stampAt(path))) return null;
  return withDescriptor(path, async (fd) => {
    const audio = new WavReader(fileSource(fd), parseWav(fileSource(fd), basename(path)));
    const { frameCount, sampleRate } = audio;
    const edge = (part: number): number => Math.round((part * frameCount) / PART_COUNT);
    const peaks = Array.from({ length: PART_COUNT }, (_, part) => peakOfPart(audio, edge(part), edge(part + 1)));
    return { frameCount, sampleRate, peaks };
  });
}
