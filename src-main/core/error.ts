/** A failure with a code for programs, and a sentence for people that gives the cause and what to do next. */
export class RiffleError<Code extends string = string> extends Error {
  constructor(
    readonly code: Code,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Unwinds work that the user called off. It is never shown as an error. */
export class Cancelled extends Error {
  constructor() {
    super('Cancelled');
  }
}

const DENIED = 'permission was denied. Check the permissions, or choose another place.';

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'the file or its folder does not exist. Check the name, and that its drive is connected.',
  ENOTDIR: 'part of its path is not a folder. Check the name.',
  EISDIR: 'it is a folder. Choose a file.',
  EEXIST: 'something with that name already exists. Choose another name.',
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: 'the drive is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some space, or choose another drive.',
  EDQUOT: 'your disk quota is used up. Free some space, or choose another drive.',
  EFBIG: 'the file is larger than this drive allows. Choose another drive.',
  EBUSY: 'another program is using it. Close it there and try again.',
  EIO: 'the drive reported a fault. Check that it is connected, or choose another drive.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ELOOP: 'it is a link that leads back to itself. Choose the real file.',
  EMFILE: 'too many files are open. Close some and try again.',
};

/** The `ENOENT`-style code of a system error, or the code of a RiffleError. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Object && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** For a `catch` that expects certain system errors. */
export function ignoring(...codes: string[]): (error: unknown) => null {
  return (error) => {
    if (!codes.includes(errorCode(error) ?? '')) throw error;
    return null;
  };
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Puts a system error into plain words. `action` completes "Could not …", as in `save "take.wav"`.
 * An error that already explains itself passes through, and so does cancelling.
 */
export function explain(error: unknown, action: string): RiffleError | Cancelled {
  if (error instanceof RiffleError || error instanceof Cancelled) return error;
  const code = errorCode(error) ?? 'unexpected';
  return new RiffleError(code, `Could not ${action}: ${SYSTEM_CAUSES[code] ?? errorMessage(error)}`, { cause: error });
}
