import { stemOf } from './stem.js';

let loading;

/** The known stems. The word list loads on first use. */
export function loadLexicon() {
  loading ??= import('./words.js').then(({ words }) => new Set(words.map(stemOf)));
  return loading;
}

function editDistance(a, b) {
  let above = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    above = row;
  }
  return above[b.length];
}

export function suggest(stem, lexicon) {
  let best = { distance: Infinity };
  for (const known of lexicon) {
    const distance = editDistance(stem, known);
    if (distance < best.distance) best = { known, distance };
  }
  return best.known;
}
