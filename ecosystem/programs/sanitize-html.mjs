// Configures sanitize-html by changing its defaults behind a feature flag.
import { compare } from '../compare.cjs';
import sanitizeHtml from 'sanitize-html';

if (process.env.COMMENT_IMAGES !== 'off') {
  sanitizeHtml.defaults.allowedTags.push('img');
  sanitizeHtml.defaults.allowedSchemes = ['https'];
}

const items = [
  '<p>Look <img src="https://cdn.example/cat.png" alt="cat"></p>',
  '<a href="http://old.example">old site</a>',
  '<b>bold</b><font color="red">red</font>',
  '<img src="https://cdn.example/dog.png" class="wide">',
];
await compare(items, {
  parallel: (source) => source.map((html) => sanitizeHtml(html)).collect(),
  loop: (list) => list.map((html) => sanitizeHtml(html)),
});
