import { dbToAmplitude } from '../../analysis/decibels';
import type { Effect } from '../effect';
import { onBothSides, readerOf, signalOf } from '../time/signal';
import { BAND_PARAMETERS, bandOf, checkedBand, filterBand, windowFramesOf } from './band';

export const turnDownBand: Effect = {
  id: 'turn-down-band',
  label: 'Turn Down Band',
  summary: 'Lowers one band of frequencies, such as a box in the spectrogram.',
  group: 'clean',
  perChannel: true,
  takesBand: true,
  removesNoise: true,
  blendsEdges: true,
  parameters: [
    { kind: 'number', key: 'amountDb', label: 'Amount', unit: 'dB', min: 0, max: 120, step: 1, default: 48 },
    ...BAND_PARAMETERS,
  ],
  presets: [
    { label: 'A little', settings: { amountDb: 12 } },
    { label: 'To silence', settings: { amountDb: 120 } },
  ],
  context: (settings, sampleRate) => onBothSides(windowFramesOf(bandOf(settings), sampleRate)),
  plan(setup) {
    const band = checkedBand(setup);
    const inside = dbToAmplitude(-Number(setup.settings.amountDb));
    if (inside === 1) return { kind: 'gain', factor: 1 };
    return {
      kind: 'reader',
      open: (input) =>
        readerOf(filterBand(signalOf(input), input.channels, band, { inside, outside: 1 }), input.frameCount),
    };
  },
};
