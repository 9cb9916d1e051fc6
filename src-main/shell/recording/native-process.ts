import { app, utilityProcess, type MessagePortMain, type UtilityProcess } from 'electron';
import { join } from 'node:path';
import { RiffleError } from '../../core/error';
import type { NativeAnswer, NativeOperations, NativeRequest } from '../../recording/native/serve';

/** It gives up on a silent server sooner than this, so a process that has not answered by then has hung. */
const ANSWER_MS = 20_000;

/** The utility process of the native input. It starts at the first request, and again after a crash. */
export class NativeProcess {
  readonly #waiting: ((answer: NativeAnswer) => void)[] = [];
  #child: UtilityProcess | undefined;

  async ask<Name extends keyof NativeOperations>(
    name: Name,
    input: Parameters<NativeOperations[Name]>[0],
    port?: MessagePortMain,
  ): Promise<Awaited<ReturnType<NativeOperations[Name]>>> {
    if (process.platform !== 'linux') throw new RiffleError('no-native-input', 'The native input works only on Linux.');
    const child = (this.#child ??= this.#start());
    const watchdog = setTimeout(() => child.pid && process.kill(child.pid, 'SIGKILL'), ANSWER_MS);
    const answer = await new Promise<NativeAnswer>((resolve) => {
      this.#waiting.push(resolve);
      child.postMessage({ name, input } satisfies NativeRequest, port && [port]);
    });
    clearTimeout(watchdog);
    if ('problem' in answer) throw new RiffleError('no-native-input', answer.problem);
    return answer.result as Awaited<ReturnType<NativeOperations[Name]>>;
  }

  #start(): UtilityProcess {
    const entry = join(app.getAppPath(), 'dist', 'main', 'native-input.cjs');
    const child = utilityProcess.fork(entry, [], { serviceName: 'Riffle input' });
    child.on('message', (answer: NativeAnswer) => this.#waiting.shift()?.(answer));
    child.on('exit', () => {
      this.#child = undefined;
      for (const settle of this.#waiting.splice(0)) settle({ problem: 'The process that reads the input has ended.' });
    });
    return child;
  }
}
