import { FADE_CURVES } from '../api/fade-curves';
import type { Effect } from './effect';

function fade(direction: 'in' | 'out', label: string, summary: string): Effect {
  const choices = Object.entries(FADE_CURVES).map(([value, curve]) => ({ value, label: curve.label }));
  return {
    id: `fade-${direction}`,
    label,
    summary,
    group: 'fade',
    perChannel: true,
    parameters: [{ kind: 'choice', key: 'curve', label: 'Curve', choices, default: 'linear' }],
    presets: [
      { label: 'Gentle ends', settings: { curve: 'smooth' } },
      { label: 'To overlap another fade', settings: { curve: 'equal-power' } },
      { label: 'Long and natural', settings: { curve: 'exponential' } },
    ],
    plan: ({ settings, channelCount, frameCount }) => ({
      kind: 'blocks',
      change(samples, startFrame) {
        const { gainAt } = FADE_CURVES[settings.curve];
        for (let at = 0, frame = startFrame; at < samples.length; frame++) {
          const gain = gainAt((direction === 'in' ? frame : frameCount - 1 - frame) / frameCount);
          for (const end = at + channelCount; at < end; at++) samples[at] *= gain;
        }
      },
    }),
  };
}

export const fadeIn = fade('in', 'Fade In', 'Rises from silence to the full level.');
export const fadeOut = fade('out', 'Fade Out', 'Falls from the full level to silence.');
