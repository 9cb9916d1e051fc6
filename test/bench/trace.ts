import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Desk } from '../support/editor';

/** Times are in microseconds. `tdur` is processor time, and `dur` is by the clock. */
export interface TraceEvent {
  name: string;
  cat: string;
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  tdur?: number;
}

/** Chromium's own record of every task in every process during `work`, in order, with the page's marks. */
export async function traced({ riffle }: Desk, work: () => Promise<unknown>): Promise<TraceEvent[]> {
  const path = join(riffle.home, 'trace.json');
  await riffle.app.evaluate(({ contentTracing }) =>
    contentTracing.startRecording({ included_categories: ['toplevel', 'viz', 'blink.user_timing'] }),
  );
  await work();
  await riffle.app.evaluate(({ contentTracing }, path) => contentTracing.stopRecording(path), path);
  const { traceEvents } = JSON.parse(readFileSync(path, 'utf8'));
  rmSync(path);
  return traceEvents.sort((a, b) => a.ts - b.ts);
}

/** The frames that reached the screen. */
export const redrawsIn = (events: TraceEvent[]) => events.filter(({ name }) => name === 'Display::DrawAndSwap').length;

/** The tasks that are not inside another. */
export function tasksIn(events: TraceEvent[]) {
  const busyUntil = new Map<string, number>();
  return events.filter(({ cat, pid, tid, ts, dur }) => {
    if (!cat.includes('toplevel') || dur === undefined || ts < busyUntil.get(`${pid} ${tid}`)) return false;
    return busyUntil.set(`${pid} ${tid}`, ts + dur);
  });
}
