import { loadLexicon, suggest } from './lexicon.js';
import { rules } from './rules.js';
import { sentencesOf } from './sentences.js';

export class Checker {
  #rules;
  #allowedWords;

  constructor({ disable = [], allowedWords = [] } = {}) {
    this.#rules = rules.filter(({ id }) => !disable.includes(id));
    this.#allowedWords = new Set(allowedWords);
  }

  async check(text) {
    const lexicon = await loadLexicon();
    return sentencesOf(text).flatMap((words) => [
      ...this.#checkSpelling(words, lexicon),
      ...this.#checkStyle(words),
    ]);
  }

  *#checkSpelling(words, lexicon) {
    for (const { text, stem, line, column } of words) {
      if (lexicon.has(stem) || this.#allowedWords.has(stem)) continue;
      const message = `"${text}" is unknown. Did you mean "${suggest(stem, lexicon)}"?`;
      yield { rule: 'spelling', severity: 'error', line, column, message };
    }
  }

  #checkStyle(words) {
    const problems = [];
    for (const { id, severity, check } of this.#rules)
      check(words, ({ line, column }, message) => {
        problems.push({ rule: id, severity, line, column, message });
      });
    return problems;
  }
}
