// A spreadsheet set to another separator starts a new cell after a semicolon, tab or line break, even inside quotes.
const CELL_START = String.raw`(?<=^|[;\t\n\r])`;
// Apostrophes count too, so that a label which really starts with one comes back with it.
const FORMULA = String.raw`(?=['"\s]*[-=+@－＝＋＠])`;

/** Puts an apostrophe wherever a spreadsheet could see the start of a formula. */
export function guardFormulas(text: string): string {
  return text.replace(new RegExp(CELL_START + FORMULA, 'g'), "'");
}

export function unguardFormulas(text: string): string {
  return text.replace(new RegExp(`${CELL_START}'${FORMULA}`, 'g'), '');
}
