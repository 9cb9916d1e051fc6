/** Opens the `Popover` that has this label, as its button would. */
export function openPopover(label: string): void {
  document.querySelector<HTMLElement>(`[popover][aria-label="${label}"]:not(:popover-open)`)?.showPopover();
}
