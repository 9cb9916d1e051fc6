import { globalShortcut } from 'electron';
import { acceleratorOf, chordLabel } from '../../api/chords';

export interface SystemKey {
  /** As in the command table. Empty for none. */
  readonly chord: string;
  readonly label: string;
  run(): void;
}

function register({ chord, run }: SystemKey): boolean {
  try {
    return globalShortcut.register(acceleratorOf(chord), run);
  } catch {
    // Electron throws for a key that it has no name for.
    return false;
  }
}

/** Returns a function that makes the given keys work while other programs have the keyboard, in place of the last ones. */
export function systemKeys(warn: (text: string) => void): (keys: readonly SystemKey[]) => void {
  let registered = '';
  return (keys) => {
    const chosen = keys.filter(({ chord }) => chord !== '');
    const wanted = chosen.map(({ label, chord }) => `${label} ${chord}`).join();
    if (wanted === registered) return;
    globalShortcut.unregisterAll();
    registered = wanted;
    for (const key of chosen) {
      if (register(key)) continue;
      const name = chordLabel(key.chord, process.platform === 'darwin');
      warn(
        `${name} cannot be the system-wide key for ${key.label}. Another program may have it. Choose another in Preferences.`,
      );
    }
  };
}
