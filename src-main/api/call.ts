import * as v from 'valibot';
import type { FrameRange } from './frame-range';

/** One row of the IPC table: the run-time check for what the page sends, and the type of what it gets back. */
export interface Call<Input extends v.GenericSchema, Output> {
  readonly input: Input;
  /** Never set. It only carries the type. */
  readonly output?: Output;
}

export type CallTable = Record<string, Call<v.GenericSchema, unknown>>;
export type InputOf<C> = C extends Call<infer Input, unknown> ? v.InferOutput<Input> : never;
export type OutputOf<C> = C extends Call<v.GenericSchema, infer Output> ? Output : never;

export type Handlers<Table extends CallTable> = {
  [Name in keyof Table]: (input: InputOf<Table[Name]>) => OutputOf<Table[Name]> | Promise<OutputOf<Table[Name]>>;
};

/** Declares a call: `call({ id }).returns<string>()`, or `.done()` when it has no result. Unknown keys are refused. */
export function call<Entries extends v.ObjectEntries>(
  entries: Entries,
): {
  returns<Output>(): Call<v.StrictObjectSchema<Entries, undefined>, Output>;
  done(): Call<v.StrictObjectSchema<Entries, undefined>, void>;
} {
  const row = { input: v.strictObject(entries) };
  return { returns: () => row, done: () => row };
}

export function whole(min: number, max: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.safeInteger(), v.minValue(min), v.maxValue(max));
}

export function between(min: number, max: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.finite(), v.minValue(min), v.maxValue(max));
}

export function text(maxLength: number): v.GenericSchema<string> {
  return v.pipe(v.string(), v.maxLength(maxLength));
}

export const frame = whole(0, Number.MAX_SAFE_INTEGER);

/** Some of the channels, counted from 0. Null means all. */
export const channelChoice: v.GenericSchema<readonly number[] | null> = v.nullable(
  v.pipe(v.array(whole(0, 65535)), v.minLength(1), v.maxLength(65536)),
);

export const frameRange: v.GenericSchema<FrameRange> = v.pipe(
  v.strictObject({ start: frame, end: frame }),
  v.check(({ start, end }) => start <= end, 'A range cannot end before it starts'),
);
