// Lists the C libraries that are compiled into npm packages' WebAssembly. A package's own licence does not cover them.

/**
 * @typedef {object} EmbeddedLibrary
 * @property {string} name
 * @property {string} licence An SPDX identifier.
 * @property {string} text The name of the licence's file in texts/, without `.txt`.
 * @property {string} holder The copyright holder.
 * @property {string} source The URL of the source code.
 */

const EMSCRIPTEN = {
  name: 'Emscripten runtime and musl',
  licence: 'MIT',
  text: 'MIT',
  holder: 'the Emscripten authors, and Rich Felker and the other musl contributors',
  source: 'https://github.com/emscripten-core/emscripten',
};

/**
 * @param {string} name
 * @param {string} repository
 * @param {string} [holder]
 * @returns {EmbeddedLibrary}
 */
const xiphLibrary = (name, repository, holder = 'the Xiph.Org Foundation') => ({
  name,
  licence: 'BSD-3-Clause',
  text: 'BSD-3-Clause-Xiph',
  holder,
  source: `https://github.com/xiph/${repository}`,
});

const OGG = xiphLibrary('libogg', 'ogg');

const OPUS = {
  ...xiphLibrary('libopus', 'opus'),
  text: 'BSD-3-Clause-Opus',
  holder:
    'Xiph.Org, Skype Limited, Octasic, Jean-Marc Valin, Timothy B. Terriberry, CSIRO, Gregory Maxwell, ' +
    'Mark Borgerding, Erik de Castro Lopo and others',
};

const RNNOISE = xiphLibrary(
  'RNNoise and its trained weights, with one function changed to call SIMD code',
  'rnnoise',
  'Jean-Marc Valin, Amazon, Mozilla, the Xiph.Org Foundation and Mark Borgerding',
);

const SIGNALSMITH = {
  name: "Signalsmith Stretch and Signalsmith's FFT",
  licence: 'MIT',
  text: 'MIT',
  holder: 'Geraint Luff and Signalsmith Audio Ltd.',
  source: 'https://github.com/Signalsmith-Audio/signalsmith-stretch',
};

const LAME = {
  name: 'LAME 3.100',
  licence: 'LGPL-2.0-or-later',
  text: 'LGPL-2.0',
  holder: 'Mark Taylor and the other LAME developers',
  source: 'https://sourceforge.net/projects/lame/files/lame/3.100/',
};

const MPG123 = {
  name: 'libmpg123',
  licence: 'LGPL-2.1-only',
  text: 'LGPL-2.1',
  holder: 'Michael Hipp and the mpg123 project',
  source: 'https://www.mpg123.de/download/',
};

const PUFF = {
  name: 'puff',
  licence: 'Zlib',
  text: 'Zlib',
  holder: '2002-2013 Mark Adler',
  source: 'https://github.com/madler/zlib/tree/master/contrib/puff',
};

/**
 * The libraries in each npm package. The build fails if a bundled package has WebAssembly and is not listed here.
 * @type {Record<string, EmbeddedLibrary[] | undefined>}
 */
export const EMBEDDED = {
  '@shiguredo/rnnoise-wasm': [RNNOISE, EMSCRIPTEN],
  '@wasm-audio-decoders/common': [PUFF],
  '@wasm-audio-decoders/ogg-vorbis': [xiphLibrary('libvorbis', 'vorbis'), OGG, EMSCRIPTEN],
  'libopus-wasm': [OPUS, EMSCRIPTEN],
  'mpg123-decoder': [MPG123, EMSCRIPTEN],
  'opus-decoder': [OPUS, EMSCRIPTEN],
  'signalsmith-stretch': [SIGNALSMITH, EMSCRIPTEN],
  'wasm-media-encoders': [LAME, EMSCRIPTEN],
};
