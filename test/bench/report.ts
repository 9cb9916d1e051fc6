export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: 's' | 'ms' | 'MB' | '%' | 'frames' | 'dB';
  /** The most that the value may be, or with a peer, the most that the ratio may be. */
  readonly goal?: number;
  /** Most goals are set for long files, since a minute mostly times the start of a process. This one is for a minute. */
  readonly shortGoal?: number;
  readonly peer?: { readonly name: string; readonly value?: number };
  /** Its growth with the length has a goal: tenfold for time, and 100 MB for memory. */
  readonly grows?: boolean;
}

/** A figure of the quality job, in dB unless it has another unit. More is better. */
export interface Score {
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
  /** The least that the value may be. With 'peer', that is the peer's value. */
  readonly goal?: number | 'peer';
  readonly peer?: { readonly name: string; readonly value: number };
}

const MOST_GROWTH_MB = 100;
const rounded = (value: number) => String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** Prints each figure as it comes. A missed goal is a result, and only wrong output or a broken job fails the run. */
export class Report {
  private readonly figures = new Map<string, Figure>();
  private readonly missed: string[] = [];
  private metCount = 0;

  add(length: string, figure: Figure) {
    const { name, value, unit, peer } = figure;
    this.figures.set(`${length} ${name}`, figure);
    const amount = `${rounded(value)} ${unit}`;
    const goal = length === '1m' ? figure.shortGoal : figure.goal;
    if (!peer) return this.print(length, name, amount, value, goal);
    if (peer.value === undefined) return this.print(length, name, amount);
    const ratio = value / peer.value;
    this.print(
      length,
      name,
      `${amount} / ${peer.name} ${rounded(peer.value)} ${unit} = ${rounded(ratio)}`,
      ratio,
      goal,
    );
  }

  addScore({ name, value, unit = 'dB', goal, peer }: Score) {
    const amount = (number: number) => `${rounded(number)} ${unit}`.trimEnd();
    const text = peer ? `${amount(value)}, ${peer.name} ${amount(peer.value)}` : amount(value);
    const least = goal === 'peer' ? peer.value : goal;
    this.printLine('', name, text, least === undefined ? undefined : `at least ${rounded(least)}`, value >= least);
  }

  fail(length: string, job: string, error: Error) {
    console.error(`${length} ${job} FAILED: ${error.stack}`);
    this.missed.push(`${length} ${job} (failed)`);
    process.exitCode = 1;
  }

  finish() {
    for (const [key, { name, value, unit, grows }] of this.figures) {
      const base = this.figures.get(`${unit === 'MB' ? '1m' : '1h'} ${name}`)?.value;
      if (!grows || !key.startsWith('10h') || base === undefined) continue;
      const [more, times] = [value - base, value / base];
      if (unit === 'MB') this.print('10h', name, `${rounded(more)} MB more than at 1m`, more, MOST_GROWTH_MB);
      else this.print('10h', name, `${rounded(times)} times that at 1h`, times, 10);
    }
    console.log([`\n${this.metCount} met, ${this.missed.length} missed`, ...this.missed].join('\n  '));
  }

  private print(length: string, name: string, text: string, value = 0, goal?: number) {
    this.printLine(length, name, text, goal?.toString(), value <= goal);
  }

  private printLine(length: string, name: string, text: string, goal: string | undefined, isMet: boolean) {
    const verdict = goal === undefined ? '' : `goal ${goal}: ${isMet ? 'met' : 'MISSED'}`;
    if (isMet) this.metCount++;
    else if (verdict) this.missed.push(`${length} ${name}: ${text}`);
    console.log(`${length.padEnd(5)}${name.padEnd(58)}${text.padEnd(44)}${verdict}`.trimEnd());
  }
}
