import { GSM_BLOCK_BYTES } from './blocks';

// The fixed-point decoder of ETSI GSM 06.10. Every rounding and saturation here is part of the standard.

const FRAME_SAMPLES = 160;
const SUBFRAME_SAMPLES = 40;
const MAX_LAG = 120;
const ORDER = 8;

const AREA_BITS = [6, 6, 5, 5, 4, 4, 3, 3];
const AREA_OFFSETS = [0, 0, 2048, -2560, 94, -1792, -341, -1144];
const AREA_SCALES = [13107, 13107, 13107, 13107, 19223, 17476, 31454, 29708];
const PITCH_GAINS = [3277, 11469, 21299, 32767];
const PULSE_SCALES = [18431, 20479, 22527, 24575, 26623, 28671, 30719, 32767];
const DEEMPHASIS = 28180;
/** The filter moves from the last frame's coefficients to this one's in four stretches, which end here. */
const STRETCH_ENDS = [13, 27, 40, FRAME_SAMPLES];

function saturate(value: number): number {
  return value > 0x7fff ? 0x7fff : value < -0x8000 ? -0x8000 : value;
}

function multiply(a: number, b: number): number {
  return (Math.imul(a, b) + 0x4000) >> 15;
}

/** The value of a 3-bit pulse in a subframe with this 6-bit amplitude. */
function pulseValue(amplitude: number, pulse: number): number {
  let exponent = amplitude > 15 ? (amplitude >> 3) - 1 : 0;
  let mantissa = amplitude - (exponent << 3);
  for (; mantissa < 8; exponent--) mantissa = 2 * mantissa + 1;
  const shift = 6 - exponent;
  const scaled = multiply(PULSE_SCALES[mantissa - 8], (2 * pulse - 7) << 12);
  return saturate(scaled + ((1 << shift) >> 1)) >> shift;
}

const PULSES = Int16Array.from({ length: 64 * 8 }, (_, index) => pulseValue(index >> 3, index & 7));

function interpolate(stretch: number, before: number, now: number): number {
  if (stretch === 3) return now;
  if (stretch === 1) return (before >> 1) + (now >> 1);
  return (before >> 2) + (now >> 2) + ((stretch === 0 ? before : now) >> 1);
}

function reflectionOf(area: number): number {
  const size = Math.min(Math.abs(area), 0x7fff);
  const reflection = size < 11059 ? size << 1 : size < 20070 ? size + 11059 : saturate((size >> 2) + 26112);
  return area < 0 ? -reflection : reflection;
}

export class GsmDecoder {
  /** All that one frame hands to the next, in one array so that it can be saved and put back. */
  readonly state = new Int16Array(MAX_LAG + 2 * ORDER + 2);
  private readonly history = this.state.subarray(0, MAX_LAG);
  private readonly lastAreas = this.state.subarray(MAX_LAG, MAX_LAG + ORDER);
  private readonly lattice = this.state.subarray(MAX_LAG + ORDER, MAX_LAG + 2 * ORDER);
  /** The last lag and the last output sample. */
  private readonly carried = this.state.subarray(MAX_LAG + 2 * ORDER);
  private readonly areas = new Int16Array(ORDER);
  private readonly reflections = new Int16Array(ORDER);
  private readonly residual = new Int16Array(MAX_LAG + FRAME_SAMPLES);
  private block: Uint8Array = new Uint8Array(0);
  private bitOffset = 0;

  decode(block: Uint8Array, target: Int16Array): void {
    this.block = block;
    this.bitOffset = 0;
    const frameCount = Math.floor((2 * block.length) / GSM_BLOCK_BYTES);
    for (let frame = 0; frame < frameCount; frame++) {
      this.readAreas();
      this.residual.set(this.history);
      for (let start = 0; start < FRAME_SAMPLES; start += SUBFRAME_SAMPLES) this.readSubframe(MAX_LAG + start);
      this.history.set(this.residual.subarray(FRAME_SAMPLES));
      this.synthesise(target, frame * FRAME_SAMPLES);
    }
  }

  /** WAV packs the fields from the low bit up, unlike a raw GSM stream. */
  private bits(count: number): number {
    const index = this.bitOffset >> 3;
    const shift = this.bitOffset & 7;
    const pair = this.block[index] | (shift + count > 8 ? this.block[index + 1] << 8 : 0);
    this.bitOffset += count;
    return (pair >> shift) & ((1 << count) - 1);
  }

  private readAreas(): void {
    for (let index = 0; index < ORDER; index++) {
      const code = this.bits(AREA_BITS[index]) - (1 << (AREA_BITS[index] - 1));
      this.areas[index] = saturate(2 * multiply(AREA_SCALES[index], saturate((code << 10) - 2 * AREA_OFFSETS[index])));
    }
  }

  private readSubframe(start: number): void {
    const { residual, carried } = this;
    const codedLag = this.bits(7);
    if (codedLag >= SUBFRAME_SAMPLES && codedLag <= MAX_LAG) carried[0] = codedLag;
    const lag = carried[0] || SUBFRAME_SAMPLES;
    const gain = PITCH_GAINS[this.bits(2)];
    const grid = start + this.bits(2);
    const pulses = 8 * this.bits(6);
    for (let index = start; index < start + SUBFRAME_SAMPLES; index++) {
      residual[index] = multiply(gain, residual[index - lag]);
    }
    for (let index = grid; index < grid + 39; index += 3) {
      residual[index] = saturate(residual[index] + PULSES[pulses + this.bits(3)]);
    }
  }

  private synthesise(target: Int16Array, targetOffset: number): void {
    const { areas, lastAreas, lattice, reflections, residual, carried } = this;
    let output = carried[1];
    for (let stretch = 0, index = 0; stretch < STRETCH_ENDS.length; stretch++) {
      for (let tap = 0; tap < ORDER; tap++) {
        reflections[tap] = reflectionOf(interpolate(stretch, lastAreas[tap], areas[tap]));
      }
      for (; index < STRETCH_ENDS[stretch]; index++) {
        let sample = saturate(residual[MAX_LAG + index] - multiply(reflections[ORDER - 1], lattice[ORDER - 1]));
        for (let tap = ORDER - 2; tap >= 0; tap--) {
          sample = saturate(sample - multiply(reflections[tap], lattice[tap]));
          lattice[tap + 1] = saturate(lattice[tap] + multiply(reflections[tap], sample));
        }
        lattice[0] = sample;
        output = saturate(sample + multiply(output, DEEMPHASIS));
        target[targetOffset + index] = saturate(2 * output) & ~7;
      }
    }
    carried[1] = output;
    lastAreas.set(areas);
  }
}
