// Fuses are switches stored in Electron's executable. @electron/fuses sets them too, but an installed Riffle lacks it.
import { SetupError } from './run.js';

/** @typedef {keyof typeof FUSE_INDEXES} FuseName */

/** In the executable, this text is followed by a version byte, a count byte, and then one character per fuse. */
const SENTINEL = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX';
const FUSE_INDEXES = { nodeInspectArguments: 3, browserSnapshot: 6 };

/**
 * Turns fuses on or off by modifying `executable` in place. Fuses that `states` does not name are unchanged.
 * @param {Buffer} executable
 * @param {Partial<Record<FuseName, boolean>>} states
 * @returns {void}
 */
export function setFuses(executable, states) {
  const sentinelOffset = executable.indexOf(SENTINEL);
  if (sentinelOffset < 0) throw new SetupError('The runtime has no fuses, so it cannot be Electron.');
  const firstFuseOffset = sentinelOffset + SENTINEL.length + 2;
  for (const [name, isOn] of Object.entries(states)) {
    executable.write(isOn ? '1' : '0', firstFuseOffset + FUSE_INDEXES[/** @type {FuseName} */ (name)]);
  }
}
