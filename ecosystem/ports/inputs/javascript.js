import { capitalize } from './random.js';

/** A module of functions, classes and tables, unevenly formatted and with a few lint errors. */
function generate({ int, pick, word, name, some, sentence }) {
  const statements = [
    () =>
      `total += items.filter(item => item.${word()} > ${int(1, 99)}).map(({${word()}: x}) => x*${int(2, 9)}).reduce((a,b) => a+b, 0);`,
    () =>
      `if (options?.${name()} ${pick(['===', '!==', '=='])} '${word()}') { total -= options.${word()} ?? ${int(0, 9)} } else { items.push({ ...options, total }) }`,
    () =>
      `for (const [key, value] of Object.entries(options)) {\n    if (!value) continue\n    log(\`${word()} \${key}: \${value}\`, total)\n  }`,
    () =>
      `try { total += await request("/${word()}/" + options.id, {method: 'POST', body: JSON.stringify({items, ${name()}: true}), retries: ${int(1, 5)}}) } catch (error) { log('${sentence()}', error) }`,
    () =>
      `switch (options.${word()}) { case 'first': total++; break; case ${int(1, 9)}: return null; default: total *= 2 }`,
    (at) =>
      `${pick(['let', 'const', 'var'])} ${name()}${at} = items.length ? items[0].${word()} : [${some(2, 9, () => int(0, 999), ',')}];`,
  ];
  const body = () =>
    `  let total = 0\n  ${some(2, 6, (at) => pick(statements)(at), '\n  ')}\n  return total`;
  const declarations = [
    (at) =>
      `/** ${sentence()} */\nexport async function ${name()}${at}(items, options = {}) {\n${body()}\n}`,
    (at) =>
      `export class ${capitalize(name())}${at} extends Base {\n  #count = ${int(0, 9)};\n  get count() { return this.#count }\n${some(1, 3, (method) => `async ${name()}${method}(options, ...items) {\n${body()}\n}`)}\n}`,
    (at) =>
      `// ${sentence()}\nexport const ${name()}${at} = [${some(2, 6, (id) => `{id: ${id}, ${name()}: "${word()}", tags: ['${word()}', '${word()}']}`, ', ')}]`,
  ];
  return `import {Base, log, request} from './${word()}.js'\n\n${some(3, 10, (at) => pick(declarations)(at), '\n\n')}\n`;
}

export default { extension: 'js', generate };
