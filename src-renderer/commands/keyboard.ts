import { dialogs } from '../state/dialogs.svelte';
import { shell } from '../state/shell.svelte';
import { tabs } from '../state/tabs.svelte';
import { chordsOf, commandFor } from '../../src-main/api/chords';
import { commands } from './commands.svelte';

export function isTextField(element: Element | null): boolean {
  return !!element?.matches('textarea, input:not([type=checkbox], [type=radio], [type=range])');
}

/** Whether the focus got where it is by a click. Space then plays, and does not press the last button again. */
let focusedByPointer = false;

export function isFocusedByPointer(): boolean {
  return focusedByPointer;
}

function belongsToControl(chord: string, control: Element): boolean {
  if (chord === 'Space') {
    const pressable = control.matches('button, select, input, summary, [role=tab]');
    return pressable && (!!control.closest('.popover') || (!focusedByPointer && !tabs.isTakeInFront));
  }
  // These step through the channels only where they have nothing to scroll.
  if (/^(Shift\+)?(Up|Down)$/.test(chord) && (!tabs.shown || control.closest('aside, .popover'))) return true;
  if (chord === 'Escape') return !!control.closest('.popover');
  return /^(Left|Right|Up|Down|Home|End|PageUp|PageDown|Alt\+Down)$/.test(chord) && control.matches('select, input');
}

function press(event: KeyboardEvent): void {
  if (event.key === 'Tab') focusedByPointer = false;
  const target = event.target as Element;
  if (event.defaultPrevented || event.isComposing || dialogs.open || isTextField(target)) return;
  const chords = chordsOf(event, shell.isMac);
  const command = commandFor(chords, commands.all);
  if (!command || belongsToControl(chords[0], target)) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat || command.repeats) commands.run(command.id);
}

/** Electron sees only the keys that the page leaves alone, so it would take Alt+Left for a bare Alt and focus its menu. */
function guardMenuBar(): void {
  let altWasUsed = false;
  const note = (event: KeyboardEvent | WheelEvent): void => {
    altWasUsed ||= event.altKey && event.defaultPrevented;
  };
  window.addEventListener('keydown', note, { capture: true });
  window.addEventListener('wheel', note, { passive: true });
  window.addEventListener('keyup', (event) => {
    if (event.key !== 'Alt') return;
    if (altWasUsed) event.preventDefault();
    altWasUsed = false;
  });
}

export function listenForKeys(): void {
  // Controls have the first say, but not on Alt: a row of tabs would take Alt+Right for Right.
  window.addEventListener('keydown', (event) => event.altKey && press(event), { capture: true });
  window.addEventListener('keydown', (event) => event.altKey || press(event));
  window.addEventListener('pointerdown', () => (focusedByPointer = true), { capture: true });
  guardMenuBar();
}
