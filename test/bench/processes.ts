// What a group of processes costs, by Linux's own accounts.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { statusFields } from '../support/process-tree';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** Linux counts in hundredths of a second, in user mode and in the kernel. */
const processorSeconds = (id: number) => sum(statusFields(id).slice(11, 13).map(Number)) / 100;

/** The percentage of one core that the processes take in the next `seconds`. */
export async function processorShare(ids: () => number[] | Promise<number[]>, seconds: number) {
  const before = new Map((await ids()).map((id) => [id, processorSeconds(id)]));
  await sleep(seconds * 1000);
  return (100 * sum((await ids()).map((id) => processorSeconds(id) - (before.get(id) ?? 0)))) / seconds;
}

/** The proportional set size, which counts memory that the processes share only once. */
export function proportionalMegabytes(ids: number[]) {
  const kibibytes = (id: number) => Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, 'utf8'))[1]);
  return (sum(ids.map(kibibytes)) * 1024) / 1e6;
}
