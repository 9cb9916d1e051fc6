import type { Effect } from './effect';

export const invert: Effect = {
  id: 'invert',
  label: 'Invert',
  summary: 'Flips the polarity.',
  group: 'flip',
  perChannel: true,
  parameters: [],
  plan: () => ({ kind: 'gain', factor: -1 }),
};
