// electron-builder's `beforeBuild` hook. Everything is bundled, and false tells it to look for no packages.
module.exports = () => false;
