/**
 * electron-builder's `beforeBuild` hook. Returning false makes it skip node_modules, whose code is already bundled.
 * @returns {boolean}
 */
module.exports = () => false;
