// Fuses are switches stored in Electron's executable. @electron/fuses sets them too, but an installed Riffle lacks it.
import { SetupError } from './run.js';

/** The fuses follow this text, a version byte and a count, as one character each. */
const SENTINEL = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX';
const FUSE_INDEXES = { nodeInspectArguments: 3, browserSnapshot: 6 };

/** Turns the named fuses on or off in `executable`, a Buffer. */
export function setFuses(executable, states) {
  const sentinelOffset = executable.indexOf(SENTINEL);
  if (sentinelOffset < 0) throw new SetupError('The runtime has no fuses, so it cannot be Electron.');
  const firstFuseOffset = sentinelOffset + SENTINEL.length + 2;
  for (const [name, isOn] of Object.entries(states))
    executable.write(isOn ? '1' : '0', firstFuseOffset + FUSE_INDEXES[name]);
}
