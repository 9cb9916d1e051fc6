import type { Pulse } from '../support/pulse';
import type { Length, Material } from './material';
import type { Figure } from './report';
import type { Screen } from './screen';

/** What each job is given, once for each length. A job throws if Riffle's output is wrong. */
export interface Bench {
  readonly folder: string;
  readonly electron: string;
  readonly screen: Screen;
  readonly pulse: Pulse;
  readonly length: Length;
  readonly file: string;
  /** The file that `file` repeats, which has the same peaks and loudness and is quicker for a peer to measure. */
  readonly cycle: string;
  readonly minute: string;
  readonly material: Material;
  readonly repeats: number;
  readonly withPeers: boolean;
  add(figure: Figure): void;
}

export function percentile(values: readonly number[], fraction: number) {
  return [...values].sort((a, b) => a - b)[Math.ceil(values.length * fraction) - 1];
}

export const median = (values: readonly number[]) => percentile(values, 0.5);

/** Measures several times, and gives the median of each figure. */
export async function medians<Figures extends Record<string, number>>(
  repeats: number,
  measure: (round: number) => Figures | Promise<Figures>,
) {
  const rounds: Figures[] = [];
  while (rounds.length < repeats) rounds.push(await measure(rounds.length));
  const names = Object.keys(rounds[0]);
  return Object.fromEntries(names.map((name) => [name, median(rounds.map((round) => round[name]))])) as Figures;
}
