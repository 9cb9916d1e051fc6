import type { InputFormat } from '../../src-main/api/capture/port';
import { call } from '../state/bridge';
import type { InputStream, NativeRoute } from './input-route';

/** The page's handle on a native input that is open. Its audio never passes through the page. */
export function nativeStream(format: InputFormat, output: NativeRoute['output'] = null): InputStream {
  return {
    format,
    monitor: (sides) => call('monitorNativeInput', { sides, output }),
    close: () => call('closeNativeInput', {}),
  };
}

export async function openNativeStream({ source, output, withComputer }: NativeRoute): Promise<InputStream> {
  return nativeStream(await call('openNativeInput', { source: source?.name ?? null, withComputer }), output);
}
