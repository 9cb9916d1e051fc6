import type { Notice } from '../api/document-views';
import { Cancelled, explain } from '../core/error';
import type { WorkspaceHost } from './host';

interface Needs {
  readonly host: WorkspaceHost;
  readonly shutdown: AbortSignal;
}

/** Shows messages in the window. */
export class Notices {
  constructor(private readonly needs: Needs) {}

  show(kind: Notice['kind'], text: string): void {
    if (!this.needs.shutdown.aborted) this.needs.host.emit('notice', { kind, text });
  }

  /** Logs and shows an error that no caller is waiting for. `action` completes "Could not …". */
  report(error: unknown, action: string): void {
    if (error instanceof Cancelled) return;
    this.needs.host.logError(error);
    this.show('error', explain(error, action).message);
  }
}
