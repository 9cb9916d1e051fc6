declare module 'virtual:kernels' {
  /** The compiled contents of assembly/, as base64. scripts/build-kernels.js provides it. */
  const base64: string;
  export default base64;
}
