import fs from 'node:fs/promises';
import { RiffleError } from '../core/error';

const GUARD_MS = 100;

/** Room on a folder's drive that a take is going to need. */
const reserves = new Set<{ readonly folder: string; readonly byteCount: number }>();

/** Keeps Riffle's other writes out of the last `byteCount` bytes of a drive. Returns the function that ends that. */
export function reserveSpace(folder: string, byteCount: number): () => void {
  const reserve = { folder, byteCount };
  reserves.add(reserve);
  return () => void reserves.delete(reserve);
}

async function reservedBytes(folder: string): Promise<number> {
  const deviceOf = (path: string): Promise<number> =>
    fs.stat(path).then(
      ({ dev }) => dev,
      () => NaN,
    );
  let total = 0;
  for (const reserve of reserves) {
    if ((await deviceOf(reserve.folder)) === (await deviceOf(folder))) total += reserve.byteCount;
  }
  return total;
}

/** Throws unless `byteCount` more bytes fit. Some network drives report no size, or no figures at all, and pass. */
export async function checkRoom(folder: string, byteCount: number): Promise<void> {
  const drive = await fs.statfs(folder).catch(() => null);
  if (!drive || drive.blocks === 0) return;
  if (drive.bfree * drive.bsize < byteCount) {
    throw Object.assign(new Error(`No room for ${byteCount} bytes in ${folder}`), { code: 'ENOSPC' });
  }
  const reserved = await reservedBytes(folder);
  if (reserved === 0 || drive.bavail * drive.bsize - byteCount >= reserved) return;
  throw new RiffleError(
    'ENOSPC',
    'The disk is almost full, and the recording needs what is left. Free some space, or try again after the recording.',
  );
}

export interface ReserveGuard {
  /** Why the write was stopped, or null if it was not. */
  refusal: unknown;
  end(): void;
}

/**
 * Watches a drive during a write, and calls `stop` if the free space falls to a take's reserve. That covers what
 * `checkRoom` cannot know beforehand: an output of unknown size, two writes at once, and a take that starts later.
 */
export function guardReserve(folder: string, stop: () => void): ReserveGuard {
  let isWriting = true;
  const timer = setInterval(() => {
    if (reserves.size === 0) return;
    checkRoom(folder, 0).catch((error) => {
      guard.refusal = error;
      if (isWriting) stop();
    });
  }, GUARD_MS);
  const guard: ReserveGuard = {
    refusal: null,
    end() {
      isWriting = false;
      clearInterval(timer);
    },
  };
  return guard;
}

/** Runs `write` under `guardReserve`, and throws the guard's reason if that stopped it. */
export async function withReserveGuard<Result>(
  folder: string,
  stop: () => void,
  write: () => Promise<Result>,
): Promise<Result> {
  const guard = guardReserve(folder, stop);
  try {
    return await write();
  } catch (error) {
    throw guard.refusal ?? error;
  } finally {
    guard.end();
  }
}
