/** The low seven bits of a metadata block's first byte. Its other three bytes are its size. */
export const BLOCK_TYPES = {
  streamInfo: 0,
  padding: 1,
  application: 2,
  seekTable: 3,
  comment: 4,
  cueSheet: 5,
  picture: 6,
};
export const LAST_BLOCK = 0x80;

/** The comment that holds a WAV speaker mask. */
export const MASK_FIELD = 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK';
