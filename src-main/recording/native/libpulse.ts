// The parts of the system's libpulse that the native input calls. PipeWire serves the same library.
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import { RiffleError } from '../../core/error';

/** An address in the library's memory. */
export type Pointer = bigint;

export interface SampleSpec {
  readonly format: number;
  readonly rate: number;
  readonly channels: number;
}

export interface ChannelMap {
  readonly channels: number;
  readonly map: ArrayLike<number>;
}

/** The fields with which `pa_source_info` and `pa_sink_info` both begin. */
export interface DeviceInfo {
  readonly name: string;
  readonly description: string;
  readonly spec: SampleSpec;
  readonly channelMap: ChannelMap;
  /** For a source, the sink whose sound it carries, if it does. */
  readonly monitorOf: string | null;
}

export interface ServerInfo {
  readonly spec: SampleSpec;
  readonly defaultSink: string | null;
  readonly defaultSource: string | null;
}

export const SAMPLE_FORMATS = { float: 5, s32: 7 };
export const CONTEXT = { noAutospawn: 1, ready: 4 };
export const STREAM = { ready: 2, noRemap: 0x10, noRemix: 0x20, dontMove: 0x200, adjustLatency: 0x2000 };
/** The fields of `pa_buffer_attr`, in order. */
const BUFFERING_FIELDS = ['maxlength', 'tlength', 'prebuf', 'minreq', 'fragsize'];
/** Buffer attributes that leave every choice to the server. */
export const DEFAULT_BUFFERING = Object.fromEntries(BUFFERING_FIELDS.map((name) => [name, 0xffffffff]));

const FUNCTIONS = {
  newLoop: 'void *pa_mainloop_new()',
  loopApi: 'void *pa_mainloop_get_api(void *loop)',
  prepare: 'int pa_mainloop_prepare(void *loop, int microseconds)',
  poll: 'int pa_mainloop_poll(void *loop)',
  dispatch: 'int pa_mainloop_dispatch(void *loop)',
  newContext: 'void *pa_context_new(void *api, const char *name)',
  connect: 'int pa_context_connect(void *context, const char *server, int flags, void *spawn)',
  contextState: 'int pa_context_get_state(void *context)',
  errorNumber: 'int pa_context_errno(void *context)',
  errorText: 'const char *pa_strerror(int number)',
  disconnect: 'void pa_context_disconnect(void *context)',
  releaseContext: 'void pa_context_unref(void *context)',
  getServer: 'void *pa_context_get_server_info(void *context, OnInfo *callback, void *data)',
  listSources: 'void *pa_context_get_source_info_list(void *context, OnInfo *callback, void *data)',
  listSinks: 'void *pa_context_get_sink_info_list(void *context, OnInfo *callback, void *data)',
  operationState: 'int pa_operation_get_state(void *operation)',
  cancelOperation: 'void pa_operation_cancel(void *operation)',
  releaseOperation: 'void pa_operation_unref(void *operation)',
  newProperties: 'void *pa_proplist_new()',
  setProperty: 'int pa_proplist_sets(void *list, const char *key, const char *value)',
  freeProperties: 'void pa_proplist_free(void *list)',
  newStream: 'void *pa_stream_new_with_proplist(void *context, const char *name, Spec *spec, Map *map, void *list)',
  record: 'int pa_stream_connect_record(void *stream, const char *source, Buffering *buffering, int flags)',
  play: 'int pa_stream_connect_playback(void *stream, const char *sink, Buffering *b, int flags, void *v, void *s)',
  streamState: 'int pa_stream_get_state(void *stream)',
  peek: 'int pa_stream_peek(void *stream, _Out_ void **data, _Out_ size_t *byteCount)',
  drop: 'int pa_stream_drop(void *stream)',
  write: 'int pa_stream_write(void *stream, const void *data, size_t byteCount, void *free, int64_t offset, int seek)',
  disconnectStream: 'int pa_stream_disconnect(void *stream)',
  releaseStream: 'void pa_stream_unref(void *stream)',
  // Electron allows no view of foreign memory, so audio is copied out. The C library is found through libpulse.
  copy: 'void *memcpy(_Out_ void *target, const void *source, size_t byteCount)',
};

export type Libpulse = Record<keyof typeof FUNCTIONS, ReturnType<ReturnType<typeof Koffi.load>['func']>> & {
  readonly koffi: typeof Koffi;
};

function declareTypes(koffi: typeof Koffi): void {
  const perChannel = koffi.array('uint32_t', 32);
  koffi.struct('Spec', { format: 'int', rate: 'uint32_t', channels: 'uint8_t' });
  koffi.struct('Map', { channels: 'uint8_t', map: perChannel });
  koffi.struct('Buffering', Object.fromEntries(BUFFERING_FIELDS.map((name) => [name, 'uint32_t'])));
  koffi.struct('DeviceInfo', {
    name: 'str',
    index: 'uint32_t',
    description: 'str',
    spec: 'Spec',
    channelMap: 'Map',
    module: 'uint32_t',
    volume: koffi.struct({ channels: 'uint8_t', values: perChannel }),
    mute: 'int',
    monitorIndex: 'uint32_t',
    monitorOf: 'str',
  });
  const texts = { user: 'str', host: 'str', version: 'str', name: 'str' };
  koffi.struct('ServerInfo', { ...texts, spec: 'Spec', defaultSink: 'str', defaultSource: 'str' });
  // Each kind of callback begins with these two arguments, and the rest are not needed.
  koffi.proto('void OnInfo(void *context, void *info)');
}

function attempt<Result>(load: () => Result, problem: string): Result {
  try {
    return load();
  } catch (cause) {
    throw new RiffleError('no-native-input', problem, { cause });
  }
}

let loaded: Libpulse | undefined;

/** Both parts are optional, so they are loaded only here. Throws a sentence that names the one that is missing. */
export function loadLibpulse(): Libpulse {
  if (loaded) return loaded;
  const koffi = attempt(
    (): typeof Koffi => createRequire(import.meta.url)('koffi'),
    'Riffle was installed without its optional package "koffi".',
  );
  const library = attempt(() => koffi.load('libpulse.so.0'), 'The library libpulse is not installed.');
  declareTypes(koffi);
  const functions = Object.entries(FUNCTIONS).map(([name, declaration]) => [name, library.func(declaration)]);
  return (loaded = { ...Object.fromEntries(functions), koffi } as Libpulse);
}
