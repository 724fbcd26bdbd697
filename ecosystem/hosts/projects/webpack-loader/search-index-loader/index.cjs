const { Parser } = require('commonmark');
const { par } = require('pariter');

const KEYWORDS = 5;

function keywordsOf(document) {
  const scores = new Map();
  const walker = document.walker();
  for (let event = walker.next(); event; event = walker.next()) {
    const { type, literal, parent } = event.node;
    if (type !== 'text') continue;
    for (const word of literal.toLowerCase().match(/\w{4,}/g) ?? [])
      scores.set(word, (scores.get(word) ?? 0) + (parent.type === 'heading' ? 3 : 1));
  }
  return [...scores.keys()].sort((a, b) => scores.get(b) - scores.get(a)).slice(0, KEYWORDS);
}

/** Turns a JSON list of Markdown pages into a search index. */
module.exports = async function searchIndexLoader(source) {
  const parser = new Parser(this.getOptions());
  const pages = JSON.parse(source);
  const entryOf = ({ path, text }) => ({ path, keywords: keywordsOf(parser.parse(text)) });

  if (process.env.PLAIN_LOOP) return JSON.stringify(pages.map(entryOf));
  return JSON.stringify(await par(pages).map(entryOf).onReport(globalThis.reportRun).collect());
};
