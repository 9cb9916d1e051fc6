export const CHANNELS = {
  call: 'riffle:call',
  /**
   * Replies are sent as events are, so the page gets both in the order of sending. Electron's `invoke` is not used,
   * because its replies take a pipe of their own, and can overtake an event or be overtaken.
   */
  reply: 'riffle:reply',
  event: 'riffle:event',
  /** Only the preload sends this, with the paths of files that the user dropped. */
  drop: 'riffle:drop',
  capturePort: 'riffle:capture-port',
} as const;

/** Errors travel as data, since a thrown one would lose its code on the way. */
export type Reply =
  | { readonly kind: 'done'; readonly value: unknown }
  | { readonly kind: 'cancelled' }
  | { readonly kind: 'failed'; readonly code: string; readonly message: string };

/** What the preload gives the page, as `window.riffle`. */
export interface Bridge {
  /** Resolves after every event that was sent before the reply, and before any that was sent after it. */
  call(name: string, input: unknown): Promise<Reply>;
  listen(listener: (name: string, payload: unknown) => void): void;
}
