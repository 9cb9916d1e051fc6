import { app } from 'electron';
import * as v from 'valibot';
import { filesInArguments } from './arguments';

const handOver = v.object({ files: v.array(v.string()) });

/** The files that the desktop asks Riffle to open. They wait here until the window can show them. */
export class DesktopFiles {
  private readonly waiting: string[];
  private open: ((paths: string[]) => void) | null = null;
  /** False when another Riffle is running. It has then been handed this launch's files. */
  readonly isFirstInstance: boolean;

  constructor() {
    this.waiting = filesInArguments(process.argv, process.cwd(), process.defaultApp ? app.getAppPath() : undefined);
    // The arguments that reach `second-instance` are reordered by Chromium, so the resolved paths go along as data.
    this.isFirstInstance = app.requestSingleInstanceLock({ files: this.waiting });
    app.on('second-instance', (_event, _argv, _folder, data) => this.add(v.is(handOver, data) ? data.files : []));
    // macOS sends this before `ready` when a file starts the app.
    app.on('open-file', (event, path) => {
      event.preventDefault();
      this.add([path]);
    });
  }

  deliverTo(open: (paths: string[]) => void): void {
    this.open = open;
    if (this.waiting.length > 0) open(this.waiting.splice(0));
  }

  private add(paths: string[]): void {
    if (this.open) this.open(paths);
    else this.waiting.push(...paths);
  }
}
