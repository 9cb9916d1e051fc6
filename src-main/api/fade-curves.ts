/** Each curve gives a gain from 0 to 1 for a position from 0 to 1. */
export const FADE_CURVES: Record<string, { label: string; gainAt: (position: number) => number }> = {
  linear: { label: 'Linear', gainAt: (position) => position },
  smooth: { label: 'S-curve', gainAt: (position) => (1 - Math.cos(Math.PI * position)) / 2 },
  'equal-power': { label: 'Equal power', gainAt: (position) => Math.sin((Math.PI / 2) * position) },
  // An even slope over 60 dB, lowered just enough to begin at silence.
  exponential: { label: 'Exponential', gainAt: (position) => (1000 ** position - 1) / 999 },
};
