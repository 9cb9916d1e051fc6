export const CHANNELS = {
  call: 'riffle:call',
  event: 'riffle:event',
  /** Only the preload sends this, with the paths of files that the user dropped. */
  drop: 'riffle:drop',
  capturePort: 'riffle:capture-port',
} as const;

/** Errors travel as data, since Electron would wrap a thrown one in text of its own. */
export type Reply =
  | { readonly kind: 'done'; readonly value: unknown }
  | { readonly kind: 'cancelled' }
  | { readonly kind: 'failed'; readonly code: string; readonly message: string };

/** What the preload gives the page, as `window.riffle`. */
export interface Bridge {
  call(name: string, input: unknown): Promise<Reply>;
  listen(listener: (name: string, payload: unknown) => void): void;
}
