// Guesses from a few kilobytes whether they are audio in a given format, or something else.
import { isUtf8 } from 'node:buffer';
import { lastIndexWhere } from '../chunks/byte-search';
import { IMA_HEADER_BYTES, MS_ADPCM_HEADER_BYTES } from '../codecs/blocks';
import { sampleDecoder } from '../codecs/decode';
import { swapSampleBytes } from '../codecs/swap';
import { unitBytes } from '../duration';
import { isCompressed, sampleBytes, type WavFormat } from '../format';

/**
 * What some bytes look like when they are read as audio. `noise` cannot be told from random bytes, and may be a digital
 * signature or full-scale white noise. `fill` is one short pattern, repeated.
 */
export type ByteClass = 'sound' | 'noise' | 'text' | 'fill' | 'too-short';

const MIN_PATTERN_BYTES = 8;
const MIN_FRAMES = 16;
const MIN_SAMPLES = 64;
const MIN_GSM_BLOCKS = 16;
const MIN_MP3_BYTES = 4096;

/** Decodes the whole frames of uncompressed audio. NaN and infinite samples become 0. */
export function decodeSamples(bytes: Uint8Array, format: WavFormat): Float64Array {
  const whole = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % format.blockBytes)));
  if (format.bigEndian) swapSampleBytes(whole, sampleBytes(format));
  const samples = new Float64Array(whole.length / sampleBytes(format));
  sampleDecoder(format)(new DataView(whole.buffer), samples.length, samples);
  return samples;
}

export function isPrintable(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || byte === 9 || byte === 10 || byte === 13;
}

/**
 * Whether the bytes are ASCII, UTF-8 or Latin UTF-16 text. Zeros are ignored: they pad text, and are half of UTF-16.
 */
function isText(bytes: Buffer): boolean {
  let [printable, control, high] = [0, 0, 0];
  for (const byte of bytes) {
    if (isPrintable(byte)) printable++;
    else if (byte >= 0x80) high++;
    else if (byte !== 0) control++;
  }
  if (printable + high < 4 || control > 0.02 * (printable + high)) return false;
  if (high <= 0.15 * printable) return true;
  // The bytes may start or end in the middle of a UTF-8 character, so trim both ends before validating.
  const startsCharacter = (byte: number): boolean => (byte & 0xc0) !== 0x80;
  const whole = bytes.subarray(bytes.findIndex(startsCharacter), lastIndexWhere(bytes, startsCharacter));
  return whole.length >= Math.max(16, bytes.length - 8) && isUtf8(whole);
}

function isFill(bytes: Buffer): boolean {
  return bytes.length >= MIN_PATTERN_BYTES && bytes.subarray(4).equals(bytes.subarray(0, -4));
}

/**
 * `level` is the RMS of the samples about their mean. `error` is the RMS error of a linear prediction of each sample
 * from the two before it.
 */
function levelAndPredictionError(samples: Float64Array, channelCount: number): { level: number; error: number } {
  let [level, error] = [0, 0];
  for (let channel = 0; channel < channelCount; channel++) {
    let mean = 0;
    for (let at = channel; at < samples.length; at += channelCount) mean += samples[at];
    mean /= samples.length / channelCount;
    // Sums of the products of a sample (0), the one before (1) and the one before that (2).
    let [s00, s01, s02, s11, s12, s22] = [0, 0, 0, 0, 0, 0];
    for (let at = channel + 2 * channelCount; at < samples.length; at += channelCount) {
      const x0 = samples[at] - mean;
      const x1 = samples[at - channelCount] - mean;
      const x2 = samples[at - 2 * channelCount] - mean;
      s00 += x0 * x0;
      s01 += x0 * x1;
      s02 += x0 * x2;
      s11 += x1 * x1;
      s12 += x1 * x2;
      s22 += x2 * x2;
    }
    const determinant = s11 * s22 - s12 * s12;
    const byOne = s11 > 0 ? (s01 * s01) / s11 : 0;
    const byTwo = (s01 * s01 * s22 - 2 * s01 * s02 * s12 + s02 * s02 * s11) / determinant;
    level += s00;
    error += Math.max(0, s00 - (determinant > 1e-9 * s11 * s22 ? byTwo : byOne));
  }
  return { level: Math.sqrt(level / samples.length), error: Math.sqrt(error / samples.length) };
}

/** The prediction error of uncompressed samples. It is low for sound, and high for random or misaligned bytes. */
export function roughness(bytes: Buffer, format: WavFormat): number {
  return levelAndPredictionError(decodeSamples(bytes, format), format.channelCount).error;
}

/** Random bytes decode to floats of every magnitude, whereas the samples of real sound stay in a narrow range. */
function floatsAreSound(samples: Float64Array): boolean {
  const levels = samples.map(Math.abs).filter((level) => level > 0);
  const usual = levels.filter((level) => level > 2 ** -60 && level < 2 ** 32);
  return usual.length > 0.9 * levels.length;
}

/** Whether most samples are close to the one before, as in a square or saw wave, whose jumps defeat prediction. */
function movesInSmallSteps(samples: Float64Array, channelCount: number, level: number): boolean {
  let count = 0;
  for (let at = channelCount; at < samples.length; at++) {
    const isLoud = Math.abs(samples[at]) > level / 10;
    if (isLoud && Math.abs(samples[at] - samples[at - channelCount]) < level / 10) count++;
  }
  return count > 0.6 * samples.length;
}

/**
 * Whether 8-bit samples have too many zeros to be sound. Executables and tables are full of zeros. In 8-bit PCM a zero
 * is negative clipping, and sound that clips has 0xFF bytes too.
 */
function hasStrayZeros(bytes: Buffer): boolean {
  const countOf = (wanted: number): number => bytes.filter((byte) => byte === wanted).length;
  return countOf(0) > bytes.length / 8 + 2 * countOf(0xff);
}

const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

/**
 * Uncompressed samples count as sound if they are predictable, or else clearly smoother than a baseline: the same bytes
 * read misaligned or, for one-byte samples, random bytes.
 */
function samplesAreSound(bytes: Buffer, format: WavFormat): boolean {
  const samples = decodeSamples(bytes, format);
  if (format.codec === 'float') return floatsAreSound(samples);
  const { level, error } = levelAndPredictionError(samples, format.channelCount);
  const size = sampleBytes(format);
  if (size === 1 && hasStrayZeros(bytes)) return false;
  if (error < 0.3 * level || movesInSmallSteps(samples, format.channelCount, level)) return true;
  const baselineError =
    size === 1
      ? levelAndPredictionError(decodeSamples(EVERY_BYTE, { ...format, channelCount: 1, blockBytes: 1 }), 1).level
      : Math.max(roughness(bytes.subarray(1), format), roughness(bytes.subarray(size - 1), format));
  // A few random samples can be smooth by chance, so the threshold is stricter for a short run.
  return error < (samples.length < 512 ? 0.45 : 0.7) * baselineError;
}

/** Checks the ADPCM block headers. Each channel's has a step or predictor index with few valid values. */
function adpcmIsSound(bytes: Buffer, { codec, blockBytes, channelCount, coefficients }: WavFormat): boolean {
  const isIma = codec === 'ima-adpcm';
  const headerBytes = channelCount * (isIma ? IMA_HEADER_BYTES : MS_ADPCM_HEADER_BYTES);
  for (let block = 0; block + headerBytes <= bytes.length; block += blockBytes) {
    for (let channel = 0; channel < channelCount; channel++) {
      const isValid = isIma
        ? bytes.readUInt16LE(block + IMA_HEADER_BYTES * channel + 2) <= 88
        : bytes[block + channel] < (coefficients?.length ?? 14) / 2;
      if (!isValid) return false;
    }
  }
  return true;
}

/**
 * A GSM block starts with two 6-bit filter coefficients, which change slowly in real sound. In random bytes they change
 * by 21 from block to block, on average.
 */
function gsmIsSound(bytes: Buffer, { blockBytes }: WavFormat): boolean {
  let [change, count] = [0, 0];
  for (let block = blockBytes; block + 2 <= bytes.length; block += blockBytes, count += 2) {
    const [last, next] = [bytes.readUInt16LE(block - blockBytes), bytes.readUInt16LE(block)];
    for (const shift of [0, 6]) change += Math.abs(((next >> shift) & 63) - ((last >> shift) & 63));
  }
  return change < 12 * count;
}

/** Counts MP3 sync words. Every packet starts with the same two bytes, and none is longer than 1,441 bytes. */
function mp3IsSound(bytes: Buffer): boolean {
  const counts = new Uint16Array(256);
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) counts[bytes[at + 1] ?? 0]++;
  const least = Math.max(3, Math.floor(bytes.length / 1441));
  return [0xe2, 0xe3, 0xf2, 0xf3, 0xfa, 0xfb].some((second) => counts[second] >= least);
}

function minBytesToClassify(format: WavFormat): number {
  if (format.codec === 'mp3') return MIN_MP3_BYTES;
  if (isCompressed(format)) return (format.codec === 'gsm' ? MIN_GSM_BLOCKS : 2) * format.blockBytes;
  return Math.max(MIN_FRAMES * format.blockBytes, MIN_SAMPLES * sampleBytes(format));
}

function looksLikeSound(bytes: Buffer, format: WavFormat): boolean {
  if (format.codec === 'mp3') return mp3IsSound(bytes);
  if (format.codec === 'gsm') return gsmIsSound(bytes, format);
  return isCompressed(format) ? adpcmIsSound(bytes, format) : samplesAreSound(bytes, format);
}

/** How many bytes to pass to `classifyBytes`, if that many are available. */
export function probeBytes(format: WavFormat): number {
  return Math.ceil(Math.max(8192, minBytesToClassify(format)) / unitBytes(format)) * unitBytes(format);
}

/** `bytes` must start on a frame, or on a block of compressed audio. */
export function classifyBytes(bytes: Buffer, format: WavFormat): ByteClass {
  if (isFill(bytes)) return 'fill';
  if (isText(bytes)) return 'text';
  if (bytes.length < minBytesToClassify(format)) return 'too-short';
  return looksLikeSound(bytes, format) ? 'sound' : 'noise';
}
