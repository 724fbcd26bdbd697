import { capitalize } from './random.js';

/** CoffeeScript classes, with comprehensions and interpolated strings. */
function generate({ int, pick, word, name, some, sentence }) {
  const statements = [
    () => `total += item.${word()} * ${int(2, 9)} for item in items when item.${word()}?`,
    () => `@log "${word()} #{key}: #{value}" for own key, value of options`,
    () => `return null unless options.${name()}?.length > ${int(0, 9)}`,
    () => `{${word()}, rest...} = options`,
    () => `items = items.map (item) => {item..., ${name()}: @${word()} ? ${int(0, 99)}}`,
  ];
  const method = (at) => `  # ${sentence()}
  ${name()}${at}: (items, options = {}) ->
    total = 0
${some(2, 6, () => `    ${pick(statements)()}`)}
    total`;
  const definition = (at) => `class exports.${capitalize(name())}${at} extends Base
${some(2, 5, method, '\n\n')}`;
  return `{Base} = require './${word()}'\n\n${some(1, 4, definition, '\n\n')}\n`;
}

export default { extension: 'coffee', generate };
