/** A list of orders in YAML. A few have a quantity that `schema` rejects. */
function generate({ int, pick, word, some, sentence }) {
  const line = () => `    - sku: ${word()}-${int(100, 999)}
      quantity: ${int(0, 999)}
      price: ${int(100, 9999) / 100}`;
  const order = (at) => `- id: ${at}
  status: ${pick(['open', 'paid', 'sent'])}
  note: ${sentence()}
  lines:
${some(1, 6, line)}`;
  return `${some(20, 120, order)}\n`;
}

const listOf = (properties) => ({
  type: 'array',
  items: {
    type: 'object',
    properties,
    required: Object.keys(properties),
    additionalProperties: false,
  },
});

export const schema = listOf({
  id: { type: 'integer' },
  status: { enum: ['open', 'paid', 'sent'] },
  note: { type: 'string', maxLength: 200 },
  lines: listOf({
    sku: { type: 'string', pattern: '^[a-z]+-\\d+$' },
    quantity: { type: 'integer', minimum: 1 },
    price: { type: 'number' },
  }),
});

export default { extension: 'yaml', generate };
