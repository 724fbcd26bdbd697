/** A Handlebars template that Ember can read too, with a few faults of accessibility. */
function generate({ pick, word, name, some, sentence }) {
  const parts = [
    () => `<p class="${word()}">${sentence()} {{this.${name()}}}</p>`,
    () => `<a href="/${word()}/{{this.id}}">{{format-${word()} this.${word()} short=true}}</a>`,
    () => `<img src={{this.${name()}}}${pick([` alt="${word()}"`, ''])}>`,
    () => `<button${pick([' type="button"', ''])}>{{t "${word()}.${word()}"}}</button>`,
  ];
  const content = () => some(1, 4, () => `    ${pick(parts)()}`);
  const blocks = [
    () => `  {{#if this.${name()}}}\n${content()}\n  {{else}}\n${content()}\n  {{/if}}`,
    () =>
      `  {{#each this.${word()}s as |row|}}\n    <b>{{row.${word()}}}</b>\n${content()}\n  {{/each}}`,
    () => `  {{#unless (eq this.${word()} "${word()}")}}\n${content()}\n  {{/unless}}`,
  ];
  const section = () => `<section>\n${some(1, 4, () => pick(blocks)())}\n</section>`;
  return `${some(2, 8, section)}\n`;
}

export default { extension: 'hbs', generate };
