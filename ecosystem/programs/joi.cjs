// Configures Joi with an extension type for comma-separated lists.
const { compare } = require('../compare.cjs');
const BaseJoi = require('joi');

const Joi = BaseJoi.extend((joi) => ({
  type: 'csv',
  base: joi.array(),
  coerce: { from: 'string', method: (value) => ({ value: value.split(',') }) },
}));

const querySchema = Joi.object({
  ids: Joi.csv().items(Joi.number().integer()).required(),
  limit: Joi.number().max(100).default(20),
});

const items = [{ ids: '1,2,3' }, { ids: '7', limit: '50' }, { ids: '4,x' }, { limit: 5 }];

async function main() {
  await compare(items, {
    parallel: (source) =>
      source
        .map((query) => {
          const { value, error } = querySchema.validate(query);
          return error ? error.message : value;
        })
        .collect(),
    loop: (list) =>
      list.map((query) => {
        const { value, error } = querySchema.validate(query);
        return error ? error.message : value;
      }),
  });
}

main();
