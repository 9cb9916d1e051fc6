import type { Handlers } from '../../api/call';
import { AS_IT_IS, type playbackCalls } from '../../api/calls/playback-calls';
import { channelLayoutOf } from '../../document/converted-format';
import { wholeOf } from '../../document/edits';
import { partOf } from '../../document/state';
import { framesNeededBy } from '../../render/playback/read-playback';
import { searchedFrames } from '../../render/playback/silences-ahead';
import { subjectOf } from '../document-measurements';
import type { Services } from '../services';

/** The calls with which the page reads a document for the speakers. */
export function playbackHandlers({
  documents,
  pools,
  reader,
}: Pick<Services, 'documents' | 'pools' | 'reader'>): Handlers<typeof playbackCalls> {
  return {
    getPlayback({ id, start, frameCount, options = AS_IT_IS }) {
      const document = documents.get(id);
      const { state } = document;
      const { channelMask } = channelLayoutOf(state.format);
      const read = { subject: subjectOf(document, wholeOf(state)), channelMask, options, start, frameCount };
      const needed = framesNeededBy(read, state.format.sampleRate);
      return reader.query(document, partOf(state, needed), (audio) =>
        pools.playback.run('playback', { ...read, audio, firstFrame: needed.start }),
      );
    },
    findSilencesAhead({ id, ...request }) {
      const document = documents.get(id);
      const { state } = document;
      const range = { start: request.from, end: request.from + searchedFrames(state.format, request.options) };
      return reader.query(document, partOf(state, range), (audio) =>
        pools.playback.run('silencesAhead', { ...request, audio }),
      );
    },
  };
}
