// Configures leo-profanity's word list in a configure() function that is called once.
const profanity = require('leo-profanity');
const { compare } = require('../compare.cjs');

function configure(blocked) {
  profanity.clearList();
  profanity.add(blocked);
}

configure(['darn', 'heck', 'rubbish']);

const items = [
  'What the heck is this',
  'Lovely article, thank you',
  'This darn printer is rubbish',
  'See you on Tuesday',
  'Total rubbish.',
];

compare(items, {
  parallel: (source) =>
    source
      .filter((text) => profanity.check(text))
      .map((text) => profanity.clean(text))
      .collect(),
  loop: (list) => list.filter((text) => profanity.check(text)).map((text) => profanity.clean(text)),
});
