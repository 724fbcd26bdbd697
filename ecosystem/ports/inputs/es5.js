import { capitalize } from './random.js';

/** A CommonJS module in ES5, with constructors, prototypes and a few lint errors. */
function generate({ int, pick, word, name, some, sentence }) {
  const statements = [
    () =>
      `total += items.filter(function (item) { return item.${word()} > ${int(1, 99)}; }).length;`,
    () => `if (options.${name()} ${pick(['===', '=='])} '${word()}') { total -= ${int(1, 9)}; }`,
    (at) =>
      `for (var i${at} = 0; i${at} < items.length; i${at}++) {\n    var item${at} = items[i${at}];\n    log('${word()} ' + item${at}.id + ': ' + total);\n  }`,
    (at) =>
      `var ${name()}${at} = { total: total, ${word()}s: function () { return items; } }${pick([';', ';', ''])}`,
  ];
  const body = () =>
    `  options = options || {};\n  var total = 0;\n  ${some(2, 7, (at) => pick(statements)(at), '\n  ')}\n  return total;`;
  function type(at) {
    const constructor = capitalize(name()) + at;
    const method = (index) =>
      `${constructor}.prototype.${name()}${index} = function (items, options) {\n${body()}\n};`;
    return `/** ${sentence()} */\nfunction ${constructor}(id) {\n  this.id = id;\n}\n${some(1, 4, method)}\nexports.${constructor} = ${constructor};`;
  }
  return `'use strict';\nvar log = require('./${word()}');\n\n${some(2, 6, type, '\n\n')}\n`;
}

export default { extension: 'js', generate };
