const TOKEN = /(["'`])(?:\\[^]|(?!\1)[^\\])*\1|[^]/g;

/**
 * The text of each item in `() => [a, b]`. Most are names, but a minifier may have put a variable's
 * value in its place. The parser is no help here, since captures are read before it has loaded.
 */
export function listItems(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.slice(text.indexOf('[') + 1, text.lastIndexOf(']')).matchAll(TOKEN)) {
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.replace(/\/\*[^]*?\*\//g, '').trim());
}
