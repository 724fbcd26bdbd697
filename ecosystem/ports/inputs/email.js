import { capitalize } from './random.js';

/** A newsletter in MJML, with a style sheet to inline. */
function generate({ int, pick, word, some, color, sentence }) {
  const parts = [
    () => `<mj-text color="${color()}"><p class="lead">${some(1, 4, sentence, ' ')}</p></mj-text>`,
    () => `<mj-button href="/${word()}" background-color="${color()}">${word()}</mj-button>`,
    () => `<mj-image src="/${word()}.png" alt="${word()}" width="${int(8, 20)}0px" />`,
    () => `<mj-divider border-color="${color()}" />`,
    () =>
      `<mj-table>${some(2, 5, () => `<tr><td>${word()}</td><td>${int(1, 99)}</td></tr>`)}</mj-table>`,
  ];
  const column = () => `<mj-column>\n${some(1, 4, () => pick(parts)())}\n</mj-column>`;
  const section = () => `<mj-section padding="${int(0, 24)}px">${some(1, 3, column)}</mj-section>`;
  return `<mjml>
<mj-head>
<mj-title>${capitalize(word())}</mj-title>
<mj-attributes><mj-all font-family="Georgia, serif" /></mj-attributes>
<mj-style inline="inline">.lead { margin: ${int(0, 9)}px; }</mj-style>
</mj-head>
<mj-body>
${some(2, 6, section)}
</mj-body>
</mjml>
`;
}

export default { extension: 'mjml', generate };
