import { capitalize } from './random.js';

/** A page of a site, with an inline style and script and a few invalid elements. */
function generate({ int, pick, word, name, some, color, sentence }) {
  const classes = () => `class="${word()} ${word()}-${word()}"`;
  const link = () => `<a href="/${word()}/${int(1, 999)}" ${classes()}>${word()}</a>`;
  const blocks = [
    () => `<p ${classes()}>${sentence()} ${link()} <em>${sentence()}</em></p>`,
    () => `<ul ${classes()}>\n${some(2, 7, () => `  <li>${link()}</li>`)}\n</ul>`,
    () =>
      `<!-- ${sentence()} -->\n<img src="/${word()}.png"${pick([' alt=""', ` alt="${word()}"`, ''])}>`,
    () =>
      `<table>\n<tbody>\n${some(2, 5, () => `  <tr><th scope="row">${word()}</th><td>${int(1, 999)}</td></tr>`)}\n</tbody>\n</table>`,
    () =>
      `<form action="/${word()}" method="post">\n  <label>${word()} <input type="text" name="${name()}" required></label>\n  <button${pick([' type="submit"', ''])}>Save</button>\n</form>`,
  ];
  const section = (at) =>
    `<section id="${word()}-${at}">\n<h2>${capitalize(word())}</h2>\n${some(2, 5, () => pick(blocks)())}\n</section>`;
  const listener = () =>
    `document.querySelector('.${word()}').addEventListener('click', function (event) {\n  const ${name()} = event.target.dataset.${word()};\n  if (event.detail > ${int(1, 3)}) { console.log('${word()}', event); }\n});`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>${capitalize(word())}</title>
<style>\n${some(3, 10, () => `.${word()} { color: ${color()}; margin: 0px ${int(1, 30)}px; }`)}\n</style>
</head>
<body>
<main>\n<h1>${capitalize(word())}</h1>\n${some(3, 10, section)}\n</main>
<script>\n${some(1, 4, listener)}\n</script>
</body>
</html>
`;
}

export default { extension: 'html', generate };
