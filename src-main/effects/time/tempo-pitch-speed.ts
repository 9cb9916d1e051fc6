// Change Tempo, Change Pitch and Change Speed. Pitch is a change of speed, followed by the change of tempo that undoes
// its change of length. The stretcher can shift pitch by itself, but is then up to 22 cents out on low notes.
import type { EffectParameter } from '../../api/effect-description';
import { NO_RETIMING, tapeRetiming, type Retiming } from '../../core/retiming';
import { loadStretcher } from '../../kernels/stretch';
import type { Effect, EffectInput, EffectPlan, EffectSetup } from '../effect';
import { continueEnds } from './continue-ends';
import { onBothSides, onlyChannels, readerOf, signalOf, type Signal } from './signal';
import { stretch, WINDOW_SECONDS } from './stretch';
import { ratioNear, varispeed } from './varispeed';

/** How far two passes of the stretcher reach at the highest speed. */
const STRETCH_CONTEXT_SECONDS = 0.6;
/** How far the resampler's filter reaches at the highest speed. */
const RESAMPLER_CONTEXT_FRAMES = 1024;

/** A pitch is met to 0.02 cents, and its error cannot add up. */
const PITCH_TOLERANCE = 1e-5;

const UNCHANGED: EffectPlan = { kind: 'gain', factor: 1 };

function stretchContextFrames(sampleRate: number): number {
  return Math.ceil(STRETCH_CONTEXT_SECONDS * sampleRate);
}

function stretcherInput(input: EffectInput): Signal {
  const chosen = onlyChannels(signalOf(input), input.channels);
  return continueEnds(chosen, input.frameCount, stretchContextFrames(input.sampleRate));
}

function factorParameter(label: string, min: number, max: number): EffectParameter {
  return { kind: 'number', key: 'factor', label, unit: '×', min, max, step: 0.01, default: 1, logarithmic: true };
}

/** The plan of an effect whose output is `retiming.speed` times shorter than its input. */
function retimingPlan(
  { frameCount }: EffectSetup,
  retiming: Retiming,
  { open, isSequential }: { open(input: EffectInput): Signal; isSequential: boolean },
): EffectPlan {
  if (frameCount === 0 || (retiming.speed === 1 && retiming.semitones === 0)) return UNCHANGED;
  const insertedFrames = Math.max(1, Math.round(frameCount / retiming.speed));
  return {
    kind: 'reader',
    open: (input) => readerOf(open(input), insertedFrames),
    splices: retiming.speed === 1 ? [] : [{ start: 0, end: frameCount, insertedFrames, isStretch: true }],
    isSequential,
    retiming,
  };
}

const STRETCHING: Pick<Effect, 'group' | 'blendsEdges' | 'load' | 'context'> = {
  group: 'time',
  blendsEdges: true,
  load: loadStretcher,
  context: (_, sampleRate) => onBothSides(stretchContextFrames(sampleRate)),
};

export const tempo: Effect = {
  ...STRETCHING,
  id: 'tempo',
  label: 'Change Tempo',
  summary: 'Makes the audio faster or slower, at the same pitch.',
  perChannel: false,
  parameters: [factorParameter('Tempo', 0.25, 4)],
  presets: [
    { label: 'Half tempo', settings: { factor: 0.5 } },
    { label: 'Slower, for practice', settings: { factor: 0.75 } },
    { label: 'A little faster', settings: { factor: 1.1 } },
    { label: 'Faster, for listening', settings: { factor: 1.5 } },
  ],
  plan(setup) {
    const speed = Number(setup.settings.factor);
    const open = (input: EffectInput): Signal => stretch(stretcherInput(input), speed);
    return retimingPlan(setup, { ...NO_RETIMING, speed }, { open, isSequential: true });
  },
};

export const pitch: Effect = {
  ...STRETCHING,
  id: 'pitch',
  label: 'Change Pitch',
  summary: 'Makes the audio higher or lower, at the same tempo.',
  perChannel: true,
  parameters: [
    { kind: 'number', key: 'semitones', label: 'Pitch', unit: 'semitones', min: -24, max: 24, step: 0.01, default: 0 },
  ],
  presets: [
    { label: 'Octave down', settings: { semitones: -12 } },
    { label: 'Semitone down', settings: { semitones: -1 } },
    { label: 'Semitone up', settings: { semitones: 1 } },
    { label: 'Fifth up', settings: { semitones: 7 } },
    { label: 'Octave up', settings: { semitones: 12 } },
  ],
  plan(setup) {
    const semitones = Number(setup.settings.semitones);
    const ratio = ratioNear(2 ** (semitones / 12), PITCH_TOLERANCE);
    const speed = ratio.outputFrames / ratio.inputFrames;
    // Lowered notes need a longer window, and raised ones allow a shorter one, which keeps attacks sharper.
    const open = (input: EffectInput): Signal =>
      stretch(varispeed(stretcherInput(input), ratio), speed, WINDOW_SECONDS * Math.sqrt(speed));
    const isPitchUneven = setup.channels.length < setup.channelCount;
    return retimingPlan(setup, { ...NO_RETIMING, semitones, isPitchUneven }, { open, isSequential: true });
  },
};

export const speed: Effect = {
  id: 'speed',
  label: 'Change Speed',
  summary: 'Makes the audio faster and higher, or slower and lower, as on tape.',
  group: 'time',
  perChannel: false,
  blendsEdges: true,
  parameters: [factorParameter('Speed', 0.1, 10)],
  presets: [
    { label: 'Ten times slower', settings: { factor: 0.1 } },
    { label: 'Half speed', settings: { factor: 0.5 } },
    { label: 'Double speed', settings: { factor: 2 } },
    { label: '25 to 24 frames a second', settings: { factor: 0.96 } },
    { label: '33⅓ to 45 rpm', settings: { factor: 1.35 } },
  ],
  context: () => onBothSides(RESAMPLER_CONTEXT_FRAMES),
  plan(setup) {
    const factor = Number(setup.settings.factor);
    const open = (input: EffectInput): Signal => varispeed(signalOf(input), ratioNear(factor));
    return retimingPlan(setup, tapeRetiming(factor), { open, isSequential: false });
  },
};
