/** The last few windows that were made, by length. */
const windows = new Map<number, Float64Array>();
const KEPT_WINDOWS = 8;

/** Half a cycle of a sine. Its square is a Hann window, and those sum to 1 when they overlap by half. */
export function sineWindow(length: number): Float64Array {
  let window = windows.get(length);
  if (!window) {
    if (windows.size === KEPT_WINDOWS) windows.clear();
    window = new Float64Array(length).map((_, at) => Math.sin((Math.PI * (at + 0.5)) / length));
    windows.set(length, window);
  }
  return window;
}
