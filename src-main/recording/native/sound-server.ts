import { RiffleError } from '../../core/error';
import { CONTEXT, loadLibpulse, type DeviceInfo, type Pointer, type ServerInfo } from './libpulse';

/** The longest that the loop sleeps in the library, during which this process answers no message. */
const POLL_MICROSECONDS = 20_000;
const ANSWER_MS = 5000;
const OPERATION_RUNNING = 0;

/**
 * A connection to PulseAudio or PipeWire. All connections share one loop on this thread, which waits in the library's
 * own poll and lets messages in between rounds. So no native thread ever calls JavaScript.
 */
export class SoundServer {
  static readonly #open = new Set<SoundServer>();
  static #loop: Pointer | undefined;
  static #isTurning = false;

  readonly pulse = loadLibpulse();
  readonly context: Pointer;
  readonly #watchers = new Set<() => void>();
  /** For each question that is still open, the function that frees its callback. */
  readonly #releases = new Set<() => void>();

  private constructor() {
    SoundServer.#loop ??= this.pulse.newLoop();
    this.context = this.pulse.newContext(this.pulse.loopApi(SoundServer.#loop), 'Riffle');
    SoundServer.#open.add(this);
    if (!SoundServer.#isTurning) setImmediate(SoundServer.#turn);
    SoundServer.#isTurning = true;
  }

  static async connect(): Promise<SoundServer> {
    const server = new SoundServer();
    const { pulse, context } = server;
    try {
      pulse.connect(context, null, CONTEXT.noAutospawn, null);
      await server.until(() => pulse.contextState(context) >= CONTEXT.ready);
      if (pulse.contextState(context) === CONTEXT.ready) return server;
      throw new RiffleError('no-native-input', 'No PulseAudio or PipeWire server is running.');
    } catch (error) {
      server.close();
      throw error;
    }
  }

  static #turn(): void {
    SoundServer.#isTurning = SoundServer.#open.size > 0;
    if (!SoundServer.#isTurning) return;
    const { prepare, poll, dispatch } = loadLibpulse();
    prepare(SoundServer.#loop, POLL_MICROSECONDS);
    poll(SoundServer.#loop);
    dispatch(SoundServer.#loop);
    for (const server of SoundServer.#open) for (const watcher of server.#watchers) watcher();
    setImmediate(SoundServer.#turn);
  }

  /** The server's last failure, as the library words it. */
  get fault(): RiffleError {
    const cause = this.pulse.errorText(this.pulse.errorNumber(this.context));
    return new RiffleError('sound-server', `The sound server reported "${cause}".`);
  }

  /** Calls `watcher` after each round of the loop. Returns the function that ends that. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /** Resolves once `isTrue` is. It rejects if that takes seconds, and never settles if the connection is closed first. */
  until(isTrue: () => boolean): Promise<void> {
    const deadlineMs = performance.now() + ANSWER_MS;
    return new Promise((resolve, reject) => {
      const stop = this.watch(() => {
        if (isTrue()) resolve();
        else if (performance.now() > deadlineMs)
          reject(new RiffleError('sound-server', 'The sound server does not answer.'));
        else return;
        stop();
      });
    });
  }

  async info(): Promise<ServerInfo> {
    const [info] = await this.#ask<ServerInfo>('getServer', 'ServerInfo');
    if (!info) throw this.fault;
    return info;
  }

  sources(): Promise<DeviceInfo[]> {
    return this.#ask('listSources', 'DeviceInfo');
  }

  sinks(): Promise<DeviceInfo[]> {
    return this.#ask('listSinks', 'DeviceInfo');
  }

  /** Close its streams first. */
  close(): void {
    if (!SoundServer.#open.delete(this)) return;
    this.#watchers.clear();
    this.pulse.disconnect(this.context);
    this.pulse.releaseContext(this.context);
    for (const release of this.#releases) release();
  }

  async #ask<Info>(question: 'getServer' | 'listSources' | 'listSinks', type: string): Promise<Info[]> {
    const { pulse } = this;
    const answers: Info[] = [];
    const collect = (_: Pointer, info: Pointer | null): void =>
      void (info && answers.push(pulse.koffi.decode(info, type)));
    const callback = pulse.koffi.register(collect, 'OnInfo *');
    const operation: Pointer | null = pulse[question](this.context, callback, null);
    const release = (): void => {
      if (!this.#releases.delete(release)) return;
      if (operation) for (const step of [pulse.cancelOperation, pulse.releaseOperation]) step(operation);
      pulse.koffi.unregister(callback);
    };
    this.#releases.add(release);
    await this.until(() => !operation || pulse.operationState(operation) !== OPERATION_RUNNING).finally(release);
    return answers;
  }
}
