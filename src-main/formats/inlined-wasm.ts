/** Compiles a module that the bundler has inlined as a data URL, which needs no file beside the bundle and no fetch. */
export function compileInlined(dataUrl: string): Promise<WebAssembly.Module> {
  return WebAssembly.compile(Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64'));
}
