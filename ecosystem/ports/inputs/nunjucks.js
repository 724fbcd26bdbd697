/** A Nunjucks page with blocks, loops, filters and a custom `note` tag. */
function generate({ int, pick, word, name, some, sentence }) {
  const value = () =>
    `{{ ${word()}.${name()}${pick(['', ' | upper', ' | translate', ' | default("none")'])} }}`;
  const parts = [
    () => `<p>${sentence()} ${value()}</p>`,
    () => `{% for item in ${word()}s %}<li>{{ loop.index }}: ${value()}</li>{% endfor %}`,
    () => `{% if ${word()}.count > ${int(1, 99)} %}${value()}{% else %}${sentence()}{% endif %}`,
    () => `{% note "${word()}" %}${sentence()} ${value()}{% endnote %}`,
  ];
  const block = (at) =>
    `{% block ${word()}${at} %}\n${some(3, 10, () => pick(parts)())}\n{% endblock %}`;
  return `{% extends "layout.njk" %}\n${some(3, 8, block)}\n`;
}

export default { extension: 'njk', generate };
