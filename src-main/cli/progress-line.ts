const REDRAW_MS = 300;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

interface ProgressLine {
  /** Makes room for other output. The bar comes back below it. */
  erase(): void;
  stop(): void;
}

/** Draws a progress bar. Nothing is drawn if the work ends quickly, or if the stream is not a terminal. */
export function showProgress(terminal: NodeJS.WriteStream, label: string, fraction: () => number): ProgressLine {
  let isDrawn = false;
  const draw = (): void => {
    const done = Math.max(0, Math.min(1, fraction()));
    const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    // A line that wraps could not be erased.
    terminal.write(ERASE_LINE + `${label} ${Math.floor(done * 100)}% [${bar}]`.slice(0, (terminal.columns || 80) - 1));
    isDrawn = true;
  };
  const erase = (): void => {
    if (isDrawn) terminal.write(ERASE_LINE);
    isDrawn = false;
  };
  const timer = terminal.isTTY && process.env.TERM !== 'dumb' ? setInterval(draw, REDRAW_MS) : undefined;
  return {
    erase,
    stop() {
      clearInterval(timer);
      erase();
    },
  };
}
