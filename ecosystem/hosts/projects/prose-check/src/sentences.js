import { stemOf } from './stem.js';

const WORD = /([A-Z]?[a-z]+|[A-Z]+)([.?!]?)/g;

/** The sentences of a text, each as a list of its words. */
export function sentencesOf(text) {
  const sentences = [[]];
  for (const [at, line] of text.split('\n').entries())
    for (const { 1: word, 2: stop, index } of line.matchAll(WORD)) {
      sentences.at(-1).push({ text: word, stem: stemOf(word), line: at + 1, column: index + 1 });
      if (stop) sentences.push([]);
    }
  return sentences.filter((words) => words.length > 0);
}
