import { amplify } from './change-channels';
import type { Effect } from './effect';

export const invert: Effect = {
  id: 'invert',
  label: 'Invert',
  summary: 'Flips the polarity.',
  group: 'flip',
  perChannel: true,
  parameters: [],
  run: (input) => amplify(input, -1),
};
