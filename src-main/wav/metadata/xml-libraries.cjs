// This is built as a file of its own, so that it is read only for a file that has XML chunks.
const { createHash } = require('node:crypto');
const { decodeXML, encodeXML, escapeUTF8 } = require('entities');
const { Parser } = require('htmlparser2');

module.exports = { createHash, decodeXML, encodeXML, escapeUTF8, Parser };
