import { execFile, fork, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { counterPcm } from './counter';

export const PULSE_RATE = 48000;
const FORMAT = `format=s16le rate=${PULSE_RATE} channels=2`;
/** Without these, `parec` converts to 44.1 kHz. */
export const RAW = ['--raw', '--format=s16le', `--rate=${PULSE_RATE}`, '--channels=2'];

/** The client that keeps the counter running. It does not count as a listener. */
const DRAIN = 'counter-drain';

export interface CountingMicrophone {
  /** The count that it has reached by its own clock. */
  countNow(): number;
  /** A stalled microphone sends nothing, and its count goes on. */
  setStalled(stalled: boolean): void;
}

export interface Pulse {
  /** Add these to a program's environment, and it hears and speaks through this server. */
  readonly env: Record<string, string>;
  /** Plays a file into the microphone. Resolves at its end, or when the server stops. */
  feed(file: string): Promise<void>;
  /** Plays a file to an output, as another program would. */
  play(file: string, sink: string): Promise<void>;
  /** Resolves once it is listening. `stop` gives what was heard, as raw 16-bit stereo at 48 kHz. */
  record(source: string, latencyMs?: number): Promise<{ heard(): Buffer; stop(): Promise<Buffer> }>;
  recordSpeaker(latencyMs?: number): ReturnType<Pulse['record']>;
  /** Removes the microphone that was added last. */
  unplug(): Promise<void>;
  /** Adds the microphone, and makes it the default. */
  plug(): Promise<void>;
  /** Adds a source that carries a sink's sound, and gives its module. Chromium hides the sink's own monitor. */
  addSourceBehind(sink: string, name: string, options?: string[]): Promise<string>;
  /** Adds a default microphone that hears the speaker. */
  plugLoop(): Promise<void>;
  /** Adds a default microphone that sends the counter for `seconds`, by a clock that is `ppm` fast. */
  plugCounter(options?: { ppm?: number; seconds?: number }): Promise<CountingMicrophone>;
  /** How many programs have a microphone open. */
  listenerCount(): Promise<number>;
  /** Runs `pactl` against this server. */
  control(...args: string[]): Promise<string>;
  /** Starts a program that uses this server, and ends with it. */
  run(program: string, args: string[]): ChildProcess;
  stop(): Promise<void>;
}

async function end(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill('SIGKILL');
  await once(child, 'exit');
}

/** A sound card keeps time however busy the machine is. Only root may give its stand-ins a like advantage. */
export function favour(child: ChildProcess): void {
  if (process.getuid?.() !== 0 || child.pid === undefined) return;
  try {
    setPriority(child.pid, -15);
  } catch {
    // Root in a container may lack the right.
  }
}

function serverArguments(socket: string): string[] {
  const modules = [
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    `module-null-sink sink_name=speaker norewinds=1 ${FORMAT} sink_properties=device.description=Speaker`,
    `module-null-sink sink_name=feed norewinds=1 ${FORMAT} sink_properties=device.description=Feed`,
  ];
  return ['-n', '--daemonize=no', '--exit-idle-time=-1', '--disable-shm', ...modules.flatMap((line) => ['-L', line])];
}

/** Starts a private PulseAudio with a virtual speaker and, unless told otherwise, a virtual microphone. */
export async function startPulse({ microphone = true } = {}): Promise<Pulse> {
  const folder = mkdtempSync(join(tmpdir(), 'riffle-pulse-'));
  const socket = join(folder, 'socket');
  const config = join(folder, 'daemon.conf');
  // Chromium opens the server's rate, not the source's.
  writeFileSync(config, `default-sample-rate=${PULSE_RATE}\nalternate-sample-rate=${PULSE_RATE}\n`);

  const env = { PULSE_SERVER: `unix:${socket}` };
  const privateEnv = { ...process.env, ...env, HOME: folder, XDG_CONFIG_HOME: folder, XDG_RUNTIME_DIR: folder };
  const children: ChildProcess[] = [];
  const run = (program: string, args: string[]) => {
    const child = spawn(program, args, {
      env: { ...privateEnv, PULSE_CONFIG: config },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    favour(child);
    children.unshift(child);
    return child;
  };
  const control = async (...args: string[]) =>
    (await promisify(execFile)('pactl', args, { env: privateEnv })).stdout.trim();

  const server = run('pulseaudio', serverArguments(socket));
  await once(server, 'spawn');
  for (;;) {
    try {
      await control('set-default-sink', 'speaker');
      break;
    } catch (cause) {
      if (server.exitCode !== null) throw new Error('PulseAudio did not start', { cause });
      await sleep(25);
    }
  }

  const streams = async () => (await control('list', 'source-outputs')).split('Source Output #');

  /**
   * A real microphone's sound is gone if nobody listens. PulseAudio leaves it in the pipe, and the next listener would
   * get all of it at once, which can overflow Chromium's queue. So this listens all the time, and keeps nothing.
   */
  async function drainCounter(): Promise<ChildProcess> {
    const child = run('parec', ['-d', 'counter', `--client-name=${DRAIN}`, ...RAW, '/dev/null']);
    while (!(await streams()).some((stream) => stream.includes(DRAIN))) {
      if (child.exitCode !== null) throw new Error('parec could not open the counter');
      await sleep(10);
    }
    return child;
  }

  let microphoneModule = '';
  async function plugBehind(sink: string) {
    microphoneModule = await pulse.addSourceBehind(sink, 'microphone');
    await control('set-default-source', 'microphone');
  }

  let drain: ChildProcess | undefined;
  const pulse: Pulse = {
    env,
    control,
    run,
    feed: (file) => pulse.play(file, 'feed'),
    async play(file, sink) {
      await once(run('paplay', ['-d', sink, file]), 'close');
    },
    recordSpeaker: (latencyMs) => pulse.record('speaker.monitor', latencyMs),
    async record(source, latencyMs = 50) {
      const child = run('parec', ['-d', source, `--latency-msec=${latencyMs}`, ...RAW]);
      const parts: Buffer[] = [];
      child.stdout.on('data', (part) => parts.push(part));
      await once(child.stdout, 'data');
      const heard = () => Buffer.concat(parts);
      return { heard, stop: () => end(child).then(heard) };
    },
    addSourceBehind(sink, name, options = []) {
      const label = `source_properties=device.description=${name[0].toUpperCase()}${name.slice(1)}`;
      return control(
        'load-module',
        'module-remap-source',
        `source_name=${name}`,
        `master=${sink}.monitor`,
        label,
        ...options,
      );
    },
    plug: () => plugBehind('feed'),
    plugLoop: () => plugBehind('speaker'),
    async plugCounter({ ppm = 0, seconds = 180 } = {}) {
      const [pcm, pipe] = [join(folder, 'counter.raw'), join(folder, 'pipe')];
      for (let second = 0; second < seconds; second++) appendFileSync(pcm, counterPcm(second * PULSE_RATE, PULSE_RATE));
      const source = ['source_name=counter', `file=${pipe}`, FORMAT, 'source_properties=device.description=Counter'];
      microphoneModule = await control('load-module', 'module-pipe-source', ...source);
      await control('set-default-source', 'counter');
      if (drain) await end(drain);
      drain = await drainCounter();
      const rate = PULSE_RATE * (1 + ppm / 1e6);
      const feeder = fork(join(import.meta.dirname, 'paced-feed.js'), [pcm, pipe, String(rate * 4)], {
        execArgv: [],
        silent: true,
      });
      favour(feeder);
      children.unshift(feeder);
      const [{ startedAtMs }] = await once(feeder, 'message');
      return {
        countNow: () => Math.round(((Date.now() - startedAtMs) / 1000) * rate),
        setStalled: (stalled) => void feeder.send({ stalled }),
      };
    },
    listenerCount: async () =>
      (await streams()).filter((stream) => stream.includes('application.process.id') && !stream.includes(DRAIN)).length,
    async unplug() {
      await control('unload-module', microphoneModule);
    },
    async stop() {
      for (const child of children) await end(child);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  if (microphone) await pulse.plug();
  return pulse;
}
