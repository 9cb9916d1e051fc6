/** scripts/markdown-pages.js turns a Markdown file into HTML at build time. */
declare module '*.md' {
  const html: string;
  export default html;
}
