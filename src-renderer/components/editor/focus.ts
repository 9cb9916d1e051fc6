/** Hands the keyboard back to the waveform, so that the next key is a command again. */
export function focusWaveform(): void {
  document.querySelector<HTMLElement>('[role=application]')?.focus({ preventScroll: true });
}
