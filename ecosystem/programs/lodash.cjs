const { compare } = require('../compare.cjs');
const _ = require('lodash');
const defaults = { tags: [], meta: { v: 1 } };
const slug = _.memoize((s) => _.kebabCase(s));

const items = ['Foo Bar', 'Baz Q', 'Foo Bar', 'z'].map((name) => ({ name, meta: { w: 2 } }));
compare(items, {
  parallel: (source) =>
    source
      .map((o) =>
        _.merge({}, defaults, o, {
          slug: slug(o.name),
          parts: _.chain(o.name).words().sortBy().value(),
        }),
      )
      .collect(),
  loop: (list) =>
    list.map((o) =>
      _.merge({}, defaults, o, {
        slug: slug(o.name),
        parts: _.chain(o.name).words().sortBy().value(),
      }),
    ),
});
