import { compile } from 'html-to-text';

export function createConverter({ baseUrl }) {
  return compile({
    wordwrap: false,
    selectors: [
      { selector: 'a', options: { baseUrl } },
      { selector: 'h1', options: { uppercase: false } },
      { selector: 'img', format: 'skip' },
    ],
  });
}
